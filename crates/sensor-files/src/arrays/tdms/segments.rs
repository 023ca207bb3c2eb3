//! Walks the segments of a TDMS file. Each says only how it differs from the one before.

use std::collections::HashMap;

use decoding::input::{Endian, Input};
use signals::Result;

use super::properties::Value;
use super::samples::{Kind, Lane};
use crate::arrays::fields::{Fields, damaged};
use crate::limits::{self, MAX_CHANNELS, MAX_HEADER_BYTES};
use crate::text;

const LEAD_IN_BYTES: u64 = 28;
const HAS_METADATA: u64 = 1 << 1;
const NEW_OBJECT_LIST: u64 = 1 << 2;
const HAS_DATA: u64 = 1 << 3;
const INTERLEAVED: u64 = 1 << 5;
const BIG_ENDIAN: u64 = 1 << 6;
const NO_DATA: u64 = 0xffff_ffff;
const AS_BEFORE: u64 = 0;
const DAQMX_ANALOG: u64 = 0x1269;
const DAQMX_DIGITAL: u64 = 0x126a;
/// Each channel may have a group of its own.
const MAX_OBJECTS: usize = 2 * MAX_CHANNELS + 1;
/// No real count or size comes near this, and sums and products of such cannot overflow.
const MAX_SIZE: u64 = 1 << 44;

/// Is told of each property: the object's number, the name and the value.
type Listener<'a> = dyn FnMut(usize, &str, Value) + 'a;

/// Where the values of a segment are.
pub(super) struct Segment {
    pub start: u64,
    pub len: u64,
    pub endian: Endian,
}

/// What a channel has in each chunk.
struct Share {
    kind: Kind,
    count: u64,
    bytes: u64,
    /// For DAQmx, whose channels share the rows of a few buffers: the buffer and the offset in a row.
    buffer: Option<(usize, u64)>,
}

#[derive(Default)]
struct State {
    share: Option<Share>,
    has_data: bool,
    is_listed: bool,
}

pub(super) struct Segments {
    input: Input,
    position: u64,
    paths: Vec<String>,
    ids: HashMap<Vec<u8>, usize>,
    states: Vec<State>,
    /// The objects of the current segment, in the order of their data.
    listed: Vec<usize>,
    /// The bytes in a row of each DAQmx buffer.
    row_bytes: Vec<u64>,
    lanes: Vec<Lane>,
    flaw: Option<String>,
    /// The last chunk of the current segment, if it is short and has yet to be given.
    short_chunk: Option<Segment>,
    pub first_short_chunk: Option<u64>,
}

impl Segments {
    pub fn new(input: Input) -> Self {
        Self {
            input,
            position: 0,
            paths: Vec::new(),
            ids: HashMap::new(),
            states: Vec::new(),
            listed: Vec::new(),
            row_bytes: Vec::new(),
            lanes: Vec::new(),
            flaw: None,
            short_chunk: None,
            first_short_chunk: None,
        }
    }

    /// The path of each object so far, by its number.
    pub fn paths(&self) -> &[String] {
        &self.paths
    }

    /// The channels of numbers and dates in the current segment.
    pub fn lanes(&self) -> &[Lane] {
        &self.lanes
    }

    /// Why the segments ended before they should have.
    pub fn flaw(&self) -> Option<&str> {
        self.flaw.as_deref()
    }

    /// Moves to the next segment that has values.
    pub fn next(&mut self, listener: &mut Listener) -> Result<Option<Segment>> {
        loop {
            if let Some(segment) = self.share_short_chunk() {
                return Ok(Some(segment));
            } else if self.position >= self.input.len() || self.flaw.is_some() {
                return Ok(None);
            } else if let Some(segment) = self.read_segment(listener)? {
                return Ok(Some(segment));
            }
        }
    }

    /// Each channel has the same share of a short chunk as of a whole one, as npTDMS reads it.
    fn share_short_chunk(&mut self) -> Option<Segment> {
        let (chunk, mut len) = (self.short_chunk.take()?, 0);
        for lane in &mut self.lanes {
            let count =
                u128::from(lane.per_chunk) * u128::from(chunk.len) / u128::from(lane.chunk_bytes);
            (lane.offset, lane.per_chunk) = (len, count as u64);
            len += lane.per_chunk * lane.kind.bytes();
        }
        self.lanes.retain(|lane| lane.per_chunk > 0);
        self.lanes
            .iter_mut()
            .for_each(|lane| lane.chunk_bytes = len);
        (len > 0).then_some(Segment { len, ..chunk })
    }

    fn read_segment(&mut self, listener: &mut Listener) -> Result<Option<Segment>> {
        let (at, file_len) = (self.position, self.input.len());
        let lead_in = self.input.bytes_at(at, LEAD_IN_BYTES as usize)?;
        let Ok((flags, endian, len, metadata_len)) = lead_in_of(&lead_in) else {
            return self.stop(format!(
                "is damaged or cut short at byte {at}; what comes before was read"
            ));
        };
        let start = (at + LEAD_IN_BYTES).saturating_add(metadata_len);
        let end = (at + LEAD_IN_BYTES).saturating_add(len);
        let cut = "is cut short or was never closed; its whole samples were read";
        if start > file_len {
            return self.stop(cut.into());
        } else if metadata_len > MAX_HEADER_BYTES as u64 {
            return Err(limits::exceeded(format!(
                "a segment's header of {metadata_len} bytes is more than the limit of {MAX_HEADER_BYTES}"
            )));
        }
        self.flaw = (end > file_len).then(|| cut.into());
        self.position = end.min(file_len);
        if flags & HAS_METADATA != 0 {
            let metadata = self
                .input
                .bytes_at(at + LEAD_IN_BYTES, metadata_len as usize)?;
            self.read_objects(
                Fields {
                    rest: &metadata,
                    endian,
                },
                flags,
                listener,
            )?;
        }
        let len = self.position - start;
        if flags & HAS_DATA == 0 || len == 0 {
            return Ok(None);
        }
        let chunk_bytes = self.lay_out(flags & INTERLEAVED != 0)?;
        if chunk_bytes == 0 {
            return Err(damaged());
        }
        // A short chunk among whole segments does not say where each channel's values begin.
        let in_blocks = self.lanes.iter().any(|lane| lane.offset >= lane.stride);
        if !len.is_multiple_of(chunk_bytes) && in_blocks && self.flaw.is_none() {
            let packed = self
                .lanes
                .iter()
                .map(|lane| lane.per_chunk * lane.kind.bytes());
            if packed.sum::<u64>() != chunk_bytes {
                return Err(damaged());
            }
            let (rest, len) = (len % chunk_bytes, len - len % chunk_bytes);
            self.short_chunk = Some(Segment {
                start: start + len,
                len: rest,
                endian,
            });
            self.first_short_chunk.get_or_insert(start + len);
            return Ok((len > 0).then_some(Segment { start, len, endian }));
        }
        Ok(Some(Segment { start, len, endian }))
    }

    fn stop(&mut self, flaw: String) -> Result<Option<Segment>> {
        if self.position == 0 {
            return Err(damaged());
        }
        self.flaw = Some(flaw);
        Ok(None)
    }

    fn read_objects(
        &mut self,
        mut fields: Fields,
        flags: u64,
        listener: &mut Listener,
    ) -> Result<()> {
        if flags & NEW_OBJECT_LIST != 0 {
            for id in self.listed.drain(..) {
                self.states[id].is_listed = false;
            }
        }
        for _ in 0..fields.uint(4)? {
            let id = self.id_of(string(&mut fields)?)?;
            let header = fields.uint(4)?;
            if header != NO_DATA && header != AS_BEFORE {
                self.states[id].share = Some(self.read_share(&mut fields, header)?);
            }
            let state = &mut self.states[id];
            state.has_data = header != NO_DATA;
            if !std::mem::replace(&mut state.is_listed, true) {
                self.listed.push(id);
            }
            for _ in 0..fields.uint(4)? {
                let name = text::decode(string(&mut fields)?);
                listener(id, &name, Value::read(&mut fields)?);
            }
        }
        Ok(())
    }

    fn id_of(&mut self, path: &[u8]) -> Result<usize> {
        if let Some(&id) = self.ids.get(path) {
            return Ok(id);
        } else if self.paths.len() == MAX_OBJECTS {
            let message = format!("its channels are more than the limit of {MAX_CHANNELS}");
            return Err(limits::exceeded(message));
        }
        self.ids.insert(path.to_vec(), self.paths.len());
        self.paths.push(text::decode(path).into_owned());
        self.states.push(State::default());
        Ok(self.paths.len() - 1)
    }

    fn read_share(&mut self, fields: &mut Fields, header: u64) -> Result<Share> {
        let (code, _dimensions, count) = (fields.uint(4)?, fields.uint(4)?, size(fields)?);
        if header != DAQMX_ANALOG && header != DAQMX_DIGITAL {
            let kind = Kind::of(code)?;
            let bytes = if kind == Kind::Text {
                size(fields)?
            } else {
                count * kind.bytes()
            };
            return Ok(Share {
                kind,
                count,
                bytes,
                buffer: None,
            });
        }
        let (mut kind, mut buffer) = (Kind::Other(0), (0, 0));
        let scalers = fields.uint(4)?;
        for _ in 0..scalers {
            let (code, index, offset) =
                (fields.uint(4)?, fields.uint(4)? as usize, fields.uint(4)?);
            fields.take(if header == DAQMX_DIGITAL { 5 } else { 8 })?;
            (kind, buffer) = match header {
                _ if scalers > 1 => (Kind::Other(0), (index, 0)),
                DAQMX_DIGITAL => (Kind::Bit((offset % 8) as u8), (index, offset / 8)),
                _ => (Kind::of_daqmx(code), (index, offset)),
            };
        }
        let buffers = Some(fields.uint(4)?).filter(|&count| count <= MAX_CHANNELS as u64);
        let widths = (0..buffers.ok_or_else(damaged)?).map(|_| fields.uint(4));
        self.row_bytes = widths.collect::<Result<_>>()?;
        Ok(Share {
            kind,
            count,
            bytes: 0,
            buffer: Some(buffer),
        })
    }

    /// Works out the lanes, and gives the bytes in a chunk.
    fn lay_out(&mut self, interleaved: bool) -> Result<u64> {
        let with_data = |&id: &usize| {
            let state = &self.states[id];
            let share = state
                .share
                .as_ref()
                .filter(|share| state.has_data && share.count > 0);
            Some((id, share?))
        };
        let shares: Vec<(usize, &Share)> = self.listed.iter().filter_map(with_data).collect();
        let buffer_ends = buffer_ends(&shares, &self.row_bytes)?;
        let mut end = buffer_ends.last().copied().unwrap_or(0);
        self.lanes.clear();
        for (id, share) in shares {
            let (kind, width) = (share.kind, share.kind.bytes());
            let (offset, stride, per_chunk) = match share.buffer {
                Some((buffer, offset)) => (
                    buffer_ends[buffer] + offset,
                    self.row_bytes[buffer],
                    share.count,
                ),
                // A row of interleaved values is a chunk with one value of each channel.
                None if interleaved && kind != Kind::Text => (end, width, 1),
                None => (end, width, share.count),
            };
            if share.buffer.is_none() {
                end += if kind == Kind::Text {
                    share.bytes
                } else {
                    width * per_chunk
                };
            }
            if matches!(kind, Kind::Number(_) | Kind::Bit(_) | Kind::Date) {
                self.lanes.push(Lane {
                    id,
                    kind,
                    offset,
                    stride,
                    per_chunk,
                    chunk_bytes: 0,
                });
            }
        }
        self.lanes
            .iter_mut()
            .for_each(|lane| lane.chunk_bytes = end);
        Ok(end)
    }
}

/// Zero, and then where each DAQmx buffer ends in a chunk. A buffer is as long as its longest channel.
fn buffer_ends(shares: &[(usize, &Share)], row_bytes: &[u64]) -> Result<Vec<u64>> {
    let mut ends = vec![0; row_bytes.len() + 1];
    for (_, share) in shares {
        let Some((buffer, offset)) = share.buffer else {
            continue;
        };
        let row = row_bytes
            .get(buffer)
            .filter(|&&row| offset + share.kind.bytes() <= row);
        let bytes = row.and_then(|row| row.checked_mul(share.count));
        let bytes = bytes
            .filter(|&bytes| bytes < MAX_SIZE)
            .ok_or_else(damaged)?;
        ends[buffer + 1] = bytes.max(ends[buffer + 1]);
    }
    for buffer in 1..ends.len() {
        ends[buffer] += ends[buffer - 1];
    }
    Ok(ends)
}

/// A segment's flags, its byte order, its length after the lead-in, and that of its metadata.
fn lead_in_of(bytes: &[u8]) -> Result<(u64, Endian, u64, u64)> {
    let mut fields = Fields::little(bytes);
    fields.expect(b"TDSm")?;
    let flags = fields.uint(4)?;
    if flags & BIG_ENDIAN != 0 {
        fields.endian = Endian::Big;
    }
    let (_version, len, metadata_len) = (fields.uint(4)?, fields.uint(8)?, fields.uint(8)?);
    match metadata_len <= len {
        true => Ok((flags, fields.endian, len, metadata_len)),
        false => Err(damaged()),
    }
}

fn string<'a>(fields: &mut Fields<'a>) -> Result<&'a [u8]> {
    let len = fields.uint(4)?;
    fields.take(len)
}

fn size(fields: &mut Fields) -> Result<u64> {
    Some(fields.uint(8)?)
        .filter(|&size| size < MAX_SIZE)
        .ok_or_else(damaged)
}
