//! The members of a group.

use signals::Result;

use super::{File, NO_ADDRESS, Object, WORD, unread};
use crate::arrays::contents::name_in;
use crate::arrays::fields::Fields;
use crate::limits::{self, MAX_CHANNELS};

const LINK_INFO: u64 = 2;
const LINK: u64 = 6;
const SYMBOL_TABLE: u64 = 0x11;
const SYMBOL_BYTES: u64 = 40;
/// MATLAB's names have at most 63 characters.
const NAME_BYTES: u64 = 128;
const MAX_MEMBERS: usize = 16 * MAX_CHANNELS;

impl File {
    /// The name and address of each member.
    pub fn members(&mut self, group: &Object) -> Result<Vec<(String, u64)>> {
        if let Some(mut table) = group.fields(SYMBOL_TABLE) {
            return self.symbols(table.uint(WORD)?, table.uint(WORD)?);
        }
        if let Some(mut info) = group.fields(LINK_INFO) {
            let (_version, flags) = (info.uint(1)?, info.uint(1)?);
            info.take(8 * (flags & 1))?;
            if info.uint(WORD)? != NO_ADDRESS {
                return Err(unread("a densely stored group"));
            }
        }
        let links = group
            .all(LINK)
            .map(|link| hard_link(Fields::little(&link.bytes)));
        links.filter_map(Result::transpose).collect()
    }

    fn symbols(&mut self, tree: u64, heap: u64) -> Result<Vec<(String, u64)>> {
        let heap = self.read(heap, 8 + 3 * WORD)?;
        let mut fields = Fields::little(&heap);
        fields.expect(b"HEAP")?;
        fields.take(4 + 2 * WORD)?;
        let (names, mut members) = (fields.uint(WORD)?, Vec::new());
        self.walk_tree((tree, u64::MAX), WORD, &mut |file, _, node| {
            let header = file.read(node, 8)?;
            let mut fields = Fields::little(&header);
            fields.expect(b"SNOD\x01\0")?;
            let symbols = file.read(node + 8, fields.uint(2)? * SYMBOL_BYTES)?;
            for symbol in symbols.chunks(SYMBOL_BYTES as usize) {
                let mut fields = Fields::little(symbol);
                let name = file.read(names.saturating_add(fields.uint(WORD)?), NAME_BYTES)?;
                let address = Some(fields.uint(WORD)?).filter(|&address| address != NO_ADDRESS);
                members.extend(address.map(|address| (name_in(&name), address)));
            }
            match members.len() > MAX_MEMBERS {
                true => Err(limits::exceeded(format!(
                    "a structure has more fields than the limit of {MAX_MEMBERS}"
                ))),
                false => Ok(()),
            }
        })?;
        Ok(members)
    }
}

/// The name and address in a link, unless it leads to a path or to another file.
fn hard_link(mut fields: Fields) -> Result<Option<(String, u64)>> {
    let (_version, flags) = (fields.uint(1)?, fields.uint(1)?);
    let (has_kind, has_order, has_encoding) = (flags >> 3 & 1, flags >> 2 & 1, flags >> 4 & 1);
    if fields.uint(has_kind)? != 0 {
        return Ok(None);
    }
    fields.take(8 * has_order + has_encoding)?;
    let len = fields.uint(1 << (flags & 3))?;
    Ok(Some((name_in(fields.take(len)?), fields.uint(WORD)?)))
}
