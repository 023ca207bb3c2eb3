//! An open file or bytes in memory: looked into while its header is read, then streamed.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use signals::{Error, Result};

/// Enough for most headers, so that opening a clip takes one read.
const HEAD_BYTES: usize = 8192;

trait ReadSeek: Read + Seek + Send {}

impl<R: Read + Seek + Send> ReadSeek for R {}

/// Where the bytes are.
enum Medium {
    File(File),
    Memory(Arc<Vec<u8>>),
    Other(Mutex<Box<dyn ReadSeek>>),
}

impl Medium {
    fn read_at(&self, buffer: &mut [u8], position: u64) -> io::Result<usize> {
        match self {
            Self::File(file) => read_at(file, buffer, position),
            Self::Memory(bytes) => {
                (&bytes[position.min(bytes.len() as u64) as usize..]).read(buffer)
            }
            Self::Other(reader) => {
                let mut reader = reader.lock().unwrap_or_else(PoisonError::into_inner);
                reader.seek(SeekFrom::Start(position))?;
                reader.read(buffer)
            }
        }
    }
}

/// A span of a file. Positions count from the start of the span. Each clone has its own.
#[derive(Clone)]
pub struct Input {
    medium: Arc<Medium>,
    start: u64,
    len: u64,
    position: u64,
    head: Vec<u8>,
}

impl Input {
    pub fn open(path: &Path) -> Result<Self> {
        let mut file = File::open(path)?;
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(Error::unsupported("is a folder, not a file"));
        } else if is_pipe(&metadata) {
            // Headers are settled by looking ahead, which a pipe cannot do.
            return Self::copy_of(&mut file);
        } else if !metadata.is_file() {
            return Err(Error::unsupported("is a device, not a file"));
        }
        Self::of(file, metadata.len())
    }

    /// What is left of `bytes`, in a temporary file.
    pub fn copy_of(bytes: &mut impl Read) -> Result<Self> {
        let mut copy = tempfile::tempfile()?;
        let len = io::copy(bytes, &mut copy)?;
        Self::of(copy, len)
    }

    pub fn of(file: File, len: u64) -> Result<Self> {
        Self::new(Medium::File(file), 0, len)
    }

    pub fn of_bytes(bytes: impl Into<Arc<Vec<u8>>>) -> Result<Self> {
        let bytes = bytes.into();
        let len = bytes.len() as u64;
        Self::new(Medium::Memory(bytes), 0, len)
    }

    /// The bytes of `reader` from its present position on.
    pub fn of_reader(mut reader: impl Read + Seek + Send + 'static) -> Result<Self> {
        let start = reader.stream_position()?;
        let len = reader.seek(SeekFrom::End(0))?.saturating_sub(start);
        Self::new(Medium::Other(Mutex::new(Box::new(reader))), start, len)
    }

    fn new(medium: Medium, start: u64, len: u64) -> Result<Self> {
        let mut input = Self {
            medium: Arc::new(medium),
            start,
            len,
            position: 0,
            head: Vec::new(),
        };
        input.head = input.bytes_at(0, HEAD_BYTES)?;
        Ok(input)
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The first few thousand bytes.
    pub fn head(&self) -> &[u8] {
        &self.head
    }

    /// Up to `count` bytes: fewer only at the end.
    pub fn bytes_at(&mut self, position: u64, count: usize) -> Result<Vec<u8>> {
        let mut bytes = vec![0; self.len.saturating_sub(position).min(count as u64) as usize];
        let resume = std::mem::replace(&mut self.position, position);
        let read = self.read_exact(&mut bytes);
        self.position = resume;
        read?;
        Ok(bytes)
    }

    pub fn array_at<const N: usize>(&mut self, position: u64) -> Result<Option<[u8; N]>> {
        Ok(self.bytes_at(position, N)?.try_into().ok())
    }

    /// Keeps at most `len` bytes from `start`, and goes to the first of them.
    pub fn narrow(&mut self, start: u64, len: u64) {
        let start = start.min(self.len);
        self.start += start;
        self.len = len.min(self.len - start);
        self.position = 0;
        self.head
            .drain(..start.min(self.head.len() as u64) as usize);
        self.head.truncate(self.len.min(HEAD_BYTES as u64) as usize);
    }

    /// Makes a cut file report the length that it should have. Reads still stop at its real end.
    pub fn claim_len(&mut self, len: u64) {
        self.len = len.clamp(self.len, 1 << 62);
    }

    /// Drops the bytes before `start`, keeping [`head`](Self::head) full.
    pub fn skip(&mut self, start: u64) -> Result<()> {
        self.narrow(start, u64::MAX);
        self.head = self.bytes_at(0, HEAD_BYTES)?;
        Ok(())
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self
            .len
            .saturating_sub(self.position)
            .min(buffer.len() as u64) as usize;
        let count = if wanted == 0 {
            0
        } else if self.position < self.head.len() as u64 {
            (&self.head[self.position as usize..]).read(&mut buffer[..wanted])?
        } else {
            self.medium
                .read_at(&mut buffer[..wanted], self.start + self.position)?
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.len.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

#[cfg(unix)]
fn read_at(file: &File, buffer: &mut [u8], position: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, buffer, position)
}

#[cfg(not(unix))]
fn read_at(mut file: &File, buffer: &mut [u8], position: u64) -> io::Result<usize> {
    file.seek(SeekFrom::Start(position))?;
    file.read(buffer)
}

#[cfg(unix)]
fn is_pipe(metadata: &std::fs::Metadata) -> bool {
    std::os::unix::fs::FileTypeExt::is_fifo(&metadata.file_type())
}

#[cfg(not(unix))]
fn is_pipe(_: &std::fs::Metadata) -> bool {
    false
}

/// Fills `buffer` as far as the input lasts, and gives the number of bytes read.
pub fn read_fully(input: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match input.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => break,
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}

/// The order of the bytes in a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Endian {
    Little,
    Big,
}

impl Endian {
    /// The unsigned number in up to eight bytes.
    #[inline]
    pub fn uint(self, bytes: &[u8]) -> u64 {
        let append = |value: u64, byte: &u8| value << 8 | u64::from(*byte);
        match self {
            Self::Little => bytes.iter().rev().fold(0, append),
            Self::Big => bytes.iter().fold(0, append),
        }
    }
}
