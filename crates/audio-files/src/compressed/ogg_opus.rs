//! Takes Opus packets out of Ogg pages.
//!
//! Symphonia's reader refuses channels that are not speakers, and trusts each page's position, which
//! live recorders take from a clock. Here only the last page's position counts, and only to trim.

use std::collections::VecDeque;

use decoding::input::Endian::Little;
use decoding::input::Input;
use decoding::source::Opened;
use signals::{Error, ReadOptions, Result};
use symphonia::core::checksum::Crc32;
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::io::Monitor;

use super::window::Window;
use super::{Demuxer, Step, channel_order, check_packet_bytes, opus, packet_of, tags};

const MARK: &[u8] = b"OggS\0";
const HEADER_BYTES: usize = 27;
const MAX_PAGE_BYTES: usize = HEADER_BYTES + 255 + 255 * 255;
const CONTINUES: u8 = 1;
const FIRST: u8 = 2;
const LAST: u8 = 4;
/// How much of the comments is searched for the writer's name.
const COMMENT_BYTES: usize = 8192;

struct Page<'a> {
    header: &'a [u8],
    /// The length of each segment. One below 255 ends a packet.
    lacing: &'a [u8],
    body: &'a [u8],
}

impl<'a> Page<'a> {
    /// The page that `bytes` open with, if they hold all of it.
    fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (header, rest) = bytes.split_at_checked(HEADER_BYTES)?;
        let (lacing, rest) = rest.split_at_checked(header[26].into())?;
        let body = rest.get(..lacing.iter().map(|&len| usize::from(len)).sum())?;
        header.starts_with(MARK).then_some(Self {
            header,
            lacing,
            body,
        })
    }

    fn is_intact(&self) -> bool {
        let mut crc = Crc32::new(0);
        let (before, after) = (&self.header[..22], &self.header[26..]);
        for part in [before, &[0; 4], after, self.lacing, self.body] {
            crc.process_buf_bytes(part);
        }
        u64::from(crc.crc()) == Little.uint(&self.header[22..26])
    }

    fn len(&self) -> usize {
        HEADER_BYTES + self.lacing.len() + self.body.len()
    }

    fn is(&self, flag: u8) -> bool {
        self.header[5] & flag != 0
    }

    fn opens_opus(&self) -> bool {
        self.is(FIRST) && self.body.starts_with(opus::SIGNATURE)
    }

    /// The samples from the start of the stream to the end of the page's last whole packet.
    fn granule(&self) -> i64 {
        Little.uint(&self.header[6..14]) as i64
    }

    fn serial(&self) -> u64 {
        Little.uint(&self.header[14..18])
    }

    fn sequence(&self) -> u32 {
        Little.uint(&self.header[18..22]) as u32
    }
}

/// Whether one of the streams that open an Ogg file is Opus.
pub(super) fn is_in(mut opening: &[u8]) -> bool {
    while let Some(page) = Page::parse(opening).filter(|page| page.is(FIRST)) {
        if page.opens_opus() {
            return true;
        }
        opening = &opening[page.len()..];
    }
    false
}

/// `last_page` is the stream that the file's last page closes, and the position at which it does.
pub(super) fn open(
    mut input: Input,
    last_page: Option<(u64, u64)>,
    options: &ReadOptions,
) -> Result<Opened> {
    let end = tags::start_of_trailing(&mut input)?;
    input.narrow(0, end);
    let mut pages = Pages {
        window: Window::new(input),
        position: 0,
        stream: None,
        among_first_pages: false,
        steps: VecDeque::new(),
    };
    let Step::Restart(coding) = pages.next()? else {
        return Err(Error::malformed("its Opus header is damaged"));
    };
    // The first sound tells where the stream starts, which for a captured broadcast is not zero.
    while pages.steps.is_empty() && pages.read_page()? {}
    let frames = (pages.stream.as_ref().zip(last_page))
        .filter(|(stream, (serial, _))| stream.serial == *serial)
        .map(|(stream, (_, last))| {
            last.saturating_sub(stream.start.saturating_add(stream.pre_skip))
        });
    let opened = super::open(Box::new(pages), coding, None, options)?;
    // Positions may run ahead of the sound, so only the pages' numbers show a loss.
    Ok(Opened { frames, ..opened })
}

struct Pages {
    window: Window,
    position: u64,
    stream: Option<Stream>,
    /// The first pages of streams that play together are side by side. Only one is read.
    among_first_pages: bool,
    steps: VecDeque<Step>,
}

impl Pages {
    /// Queues what the next intact page holds, and tells whether there was one.
    fn read_page(&mut self) -> Result<bool> {
        let Some(start) = self.window.find(self.position, MARK)? else {
            self.position = self.window.len();
            return Ok(false);
        };
        let as_given = {
            let opening = self.window.at(start, COMMENT_BYTES)?;
            Page::parse(opening).is_some_and(|page| page.opens_opus())
                && channel_order::is_stored_as_given(opening)
        };
        let bytes = self.window.ahead(start, MAX_PAGE_BYTES)?;
        let Some(page) = Page::parse(bytes).filter(Page::is_intact) else {
            // A loss within a stream shows in the next page's number, and after its end as a cut.
            if let Some(stream) = &mut self.stream {
                stream.ended = false;
            }
            self.position = start + 1;
            return Ok(true);
        };
        self.position = start + page.len() as u64;
        if page.opens_opus() && !self.among_first_pages {
            let mut params = opus::parameters(page.body);
            if as_given {
                channel_order::keep_as_stored(&mut params);
            }
            self.stream = Some(Stream::new(&page, &params));
            self.steps.push_back(Step::Restart(params.into()));
            self.among_first_pages = true;
        } else if let Some(stream) = &mut self.stream {
            self.among_first_pages &= page.is(FIRST);
            if page.serial() == stream.serial {
                stream.unpack(&page, &mut self.steps)?;
            } else if page.is(FIRST) && stream.ended {
                // What follows is in another coding, unless an Opus stream opens beside it.
                stream.ended = false;
            }
        }
        Ok(true)
    }
}

impl Demuxer for Pages {
    fn next(&mut self) -> Result<Step> {
        loop {
            if let Some(step) = self.steps.pop_front() {
                return Ok(step);
            } else if !self.read_page()? {
                let cut = self.stream.as_ref().is_none_or(|stream| !stream.ended);
                return Ok(Step::End { cut });
            }
        }
    }

    fn delay(&self) -> u64 {
        self.stream.as_ref().map_or(0, |stream| stream.pre_skip)
    }
}

struct Stream {
    serial: u64,
    sequence: u32,
    pre_skip: u64,
    /// The position of the first sample.
    start: u64,
    /// The position at the end of the last page with sound.
    granule: Option<i64>,
    /// The start of a packet that the next page continues.
    partial: Vec<u8>,
    /// Whether the packet under way is passed over: the comments, or one whose start was lost.
    skipping: bool,
    ended: bool,
}

impl Stream {
    fn new(first: &Page<'_>, params: &AudioCodecParameters) -> Self {
        Self {
            serial: first.serial(),
            sequence: first.sequence(),
            pre_skip: opus::pre_skip(params),
            start: 0,
            granule: None,
            partial: Vec::new(),
            skipping: true,
            ended: false,
        }
    }

    fn unpack(&mut self, page: &Page<'_>, steps: &mut VecDeque<Step>) -> Result<()> {
        let lost = page.sequence().wrapping_sub(self.sequence) > 1;
        (self.sequence, self.ended) = (page.sequence(), page.is(LAST));
        if lost {
            steps.push_back(Step::Damage);
            self.partial.clear();
            self.skipping = page.is(CONTINUES);
        }
        let (mut packets, mut body) = (Vec::new(), page.body);
        for &len in page.lacing {
            let segment;
            (segment, body) = body.split_at(len.into());
            if !self.skipping {
                self.partial.extend_from_slice(segment);
                check_packet_bytes(self.partial.len() as u64)?;
            }
            if len < 255 {
                self.skipping = false;
                // Recorders close a stream with an empty packet.
                if !self.partial.is_empty() {
                    packets.push(packet_of(std::mem::take(&mut self.partial)));
                }
            }
        }
        if packets.is_empty() {
            return Ok(());
        }
        let held: u64 = packets
            .iter()
            .map(|packet| opus::samples(&packet.data))
            .sum();
        let page_start = page.granule().saturating_sub(held as i64);
        let before = self.granule.replace(page.granule());
        if before.is_none() {
            self.start = page_start.max(0) as u64;
        }
        if page.is(LAST) && !lost && page.granule() >= 0 {
            let mut padding = before.unwrap_or(0).saturating_sub(page_start).max(0) as u64;
            for packet in packets.iter_mut().rev() {
                packet.trim_end = padding.into();
                padding = padding.saturating_sub(opus::samples(&packet.data));
            }
        }
        steps.extend(packets.into_iter().map(Step::Packet));
        Ok(())
    }
}
