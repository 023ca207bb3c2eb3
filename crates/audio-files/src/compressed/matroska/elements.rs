//! EBML, the nested elements that Matroska is made of, and the frames in a block.

use decoding::input::Endian::Big;

/// The most bytes that an element's id and size take.
pub(super) const MAX_HEADER_BYTES: usize = 12;

pub(super) const XIPH: u8 = 1;
const FIXED: u8 = 2;

/// Takes a number whose first byte tells its width, and gives it with the bits that it may use.
fn take_number(bytes: &mut &[u8]) -> Option<(u64, u32)> {
    let width = bytes.first().filter(|&&first| first != 0)?.leading_zeros() + 1;
    let field = bytes.split_off(..width as usize)?;
    Some((Big.uint(field) ^ 1 << (7 * width), 7 * width))
}

pub(super) struct Header {
    pub id: u32,
    /// None where a live recorder could not know it.
    pub size: Option<u64>,
    pub len: usize,
}

impl Header {
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let mut rest = bytes;
        let (id, id_bits) = take_number(&mut rest)?;
        let (size, size_bits) = take_number(&mut rest)?;
        Some(Self {
            id: u32::try_from(id | 1 << id_bits).ok()?,
            size: (size + 1 != 1 << size_bits).then_some(size),
            len: bytes.len() - rest.len(),
        })
    }
}

/// The id and content of each whole element in `bytes`.
pub(super) fn children(mut bytes: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    std::iter::from_fn(move || {
        let header = Header::parse(bytes)?;
        let content;
        (content, bytes) = bytes[header.len..].split_at_checked(header.size?.try_into().ok()?)?;
        Some((header.id, content))
    })
}

pub(super) fn child(bytes: &[u8], id: u32) -> Option<&[u8]> {
    children(bytes).find_map(|(found, content)| (found == id).then_some(content))
}

pub(super) fn uint(bytes: &[u8], id: u32) -> Option<u64> {
    child(bytes, id).map(|content| Big.uint(content))
}

pub(super) fn float(bytes: &[u8], id: u32) -> Option<f64> {
    let content = child(bytes, id)?;
    let single = content.try_into().map(|b| f32::from_be_bytes(b).into());
    single.or(content.try_into().map(f64::from_be_bytes)).ok()
}

/// The number of the track that a block belongs to.
pub(super) fn track_of(mut block: &[u8]) -> Option<u64> {
    Some(take_number(&mut block)?.0)
}

/// The frames that are laced together in a block.
pub(super) fn frames(mut block: &[u8]) -> Option<Vec<&[u8]>> {
    take_number(&mut block)?;
    let lacing = block.split_off(..3)?[2] >> 1 & 3;
    unlace(lacing, block)
}

/// Splits bytes that open with a count and with sizes, in one of the three ways of `lacing`.
pub(super) fn unlace(lacing: u8, mut block: &[u8]) -> Option<Vec<&[u8]>> {
    let others = match lacing {
        0 => 0,
        _ => usize::from(*block.split_off_first()?),
    };
    let mut sizes: Vec<usize> = Vec::new();
    for _ in 0..others {
        let size = match (lacing, sizes.last()) {
            (XIPH, _) => {
                let parts = block.split_off(..block.iter().position(|&part| part < 255)? + 1)?;
                parts.iter().map(|&part| usize::from(part)).sum()
            }
            (FIXED, _) => block.len() / (others + 1),
            (_, None) => take_number(&mut block)?.0.try_into().ok()?,
            (_, Some(before)) => {
                let (biased, bits) = take_number(&mut block)?;
                let change = biased as i64 - ((1 << (bits - 1)) - 1);
                before.checked_add_signed(change.try_into().ok()?)?
            }
        };
        sizes.push(size);
    }
    let sized = sizes.into_iter().map(|size| block.split_off(..size));
    let mut frames = sized.collect::<Option<Vec<_>>>()?;
    frames.push(block);
    Some(frames)
}
