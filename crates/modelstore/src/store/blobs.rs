//! Named bytes that belong to a group of simulations rather than to a model.

use super::{Store, check_size, joined, pieces};
use crate::{
    Error, Result,
    backend::Param::{Bytes, Text},
    name::check_label,
};

/// Ends the name of a blob's second piece. No caller's name holds a control character.
const REST: char = '\u{1}';

const DELETE: &str = "DELETE FROM earmark_blobs WHERE group_name = ?1 AND name IN (?2, ?3)";

impl Store {
    /// Keeps bytes under a name within a group, in place of any that were there.
    ///
    /// # Errors
    /// If either name is empty, is over 255 bytes or holds a control character, or the blob is
    /// over 999 MB.
    pub fn put_blob(&self, group: &str, name: &str, bytes: &[u8]) -> Result<()> {
        check_names(group, name)?;
        check_size(bytes)?;
        let hash = blake3::hash(bytes);
        let sql =
            "INSERT INTO earmark_blobs (group_name, name, hash, content) VALUES (?1, ?2, ?3, ?4)";
        let (hash, rest_name) = (Bytes(hash.as_bytes()), format!("{name}{REST}"));
        self.write(group, |db| {
            db.execute(DELETE, &[Text(group), Text(name), Text(&rest_name)])?;
            let (first, rest) = pieces(db, bytes);
            db.execute(sql, &[Text(group), Text(name), hash, Bytes(first)])?;
            if let Some(rest) = rest {
                db.execute(sql, &[Text(group), Text(&rest_name), hash, Bytes(rest)])?;
            }
            Ok(())
        })
    }

    /// The bytes under a name within a group.
    ///
    /// # Errors
    /// If the blob is not found or does not match its hash.
    pub fn blob(&self, group: &str, name: &str) -> Result<Vec<u8>> {
        check_names(group, name)?;
        let sql = "SELECT content, hash FROM earmark_blobs WHERE group_name = ?1 AND name = ?2";
        let (content, hash) = self.read(|db| {
            let row = db.first(sql, &[Text(group), Text(name)])?;
            let mut row = row.ok_or_else(|| not_found(group, name))?;
            let rest_name = format!("{name}{REST}");
            Ok((
                joined(db, row.bytes(), sql, &[Text(group), Text(&rest_name)])?,
                row.bytes(),
            ))
        })?;
        if blake3::hash(&content) != *hash {
            return Err(Error::damaged(
                describe(group, name),
                "its content does not match its hash",
            ));
        }
        Ok(content)
    }

    /// The groups that have blobs, sorted.
    ///
    /// # Errors
    /// If the database fails.
    pub fn blob_groups(&self) -> Result<Vec<String>> {
        self.sorted_texts("SELECT DISTINCT group_name FROM earmark_blobs", None)
    }

    /// The names of a group's blobs, sorted.
    ///
    /// # Errors
    /// If the group's name is malformed.
    pub fn blob_names(&self, group: &str) -> Result<Vec<String>> {
        check_label("group name", group)?;
        self.sorted_texts(
            "SELECT name FROM earmark_blobs WHERE group_name = ?1",
            Some(group),
        )
    }

    /// Removes one blob.
    ///
    /// # Errors
    /// If it is not found.
    pub fn remove_blob(&self, group: &str, name: &str) -> Result<()> {
        check_names(group, name)?;
        let rest_name = format!("{name}{REST}");
        let params = [Text(group), Text(name), Text(&rest_name)];
        match self.write(group, |db| db.execute(DELETE, &params))? {
            0 => Err(not_found(group, name)),
            _ => Ok(()),
        }
    }

    /// Sorted here, because the databases' collations differ.
    fn sorted_texts(&self, sql: &str, param: Option<&str>) -> Result<Vec<String>> {
        let rows = self.read(|db| db.query(sql, param.map(Text).as_slice()))?;
        let mut texts = rows
            .into_iter()
            .map(|mut row| row.text())
            .collect::<Result<Vec<_>>>()?;
        texts.retain(|text| !text.ends_with(REST));
        texts.sort();
        Ok(texts)
    }
}

pub(super) fn describe(group: &str, name: &str) -> String {
    format!("blob {name:?} of group {group:?}")
}

fn not_found(group: &str, name: &str) -> Error {
    Error::NotFound(format!("there is no {}", describe(group, name)))
}

fn check_names(group: &str, name: &str) -> Result<()> {
    check_label("group name", group)?;
    check_label("blob name", name)
}
