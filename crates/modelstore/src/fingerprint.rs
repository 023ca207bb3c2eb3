use core_types::{AsMatrix, Float};
use serde::Serialize;

use crate::{Result, encoding};

/// Builds a fingerprint of training data: a BLAKE3 hash of its parts, in order.
///
/// Equal data gives an equal fingerprint on every machine, whatever a matrix's layout in memory.
///
/// ```
/// use modelstore::Fingerprint;
///
/// let x = core_types::rows(&[1.0, 2.0, 3.0, 4.0], 2)?;
/// let fingerprint = Fingerprint::new().matrix(&x).value(&["on", "off"])?.finish();
/// assert_eq!(fingerprint.len(), 64);
/// # Ok::<(), modelstore::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Fingerprint(blake3::Hasher);

impl Fingerprint {
    /// A fingerprint of nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds one run of bytes, such as a file.
    pub fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.start_part(b'b', bytes.len());
        self.0.update(bytes);
        self
    }

    /// Adds a matrix: its shape, and its values as `f64`. Ragged rows are added one by one.
    pub fn matrix<T: Float>(&mut self, x: &dyn AsMatrix<T>) -> &mut Self {
        let Ok(x) = x.dense() else {
            let rows = x.to_rows();
            return (rows.iter()).fold(self, |all, row| all.matrix(&core_types::row(row)));
        };
        let x = x.as_matrix();
        self.start_part(b'r', x.nrows());
        self.start_part(b'c', x.ncols());
        let mut bytes = Vec::new();
        for row in x.row_iter() {
            bytes.clear();
            bytes.extend(row.iter().flat_map(|value| value.as_f64().to_le_bytes()));
            self.0.update(&bytes);
        }
        self
    }

    /// Adds any serde value, such as the labels. A `HashMap` has no fixed order, so avoid it here.
    ///
    /// # Errors
    /// If the value's `Serialize` fails.
    pub fn value<V: Serialize + ?Sized>(&mut self, value: &V) -> Result<&mut Self> {
        Ok(self.bytes(&encoding::encode("the data to fingerprint", value)?))
    }

    /// The fingerprint of the parts so far, as 64 hexadecimal digits.
    pub fn finish(&self) -> String {
        self.0.finalize().to_string()
    }

    /// Marks where a part starts, so that ("ab", "c") differs from ("a", "bc").
    fn start_part(&mut self, kind: u8, size: usize) {
        self.0.update(&[kind]).update(&(size as u64).to_le_bytes());
    }
}
