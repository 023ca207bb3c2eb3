use std::fmt;

/// The kind of a recording, as told from its content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// WAV, with RIFX, RF64, BW64 and Wave64.
    Wav,
    /// AIFF and AIFF-C.
    Aiff,
    /// Sun and NeXT audio.
    Au,
    /// Core Audio Format.
    Caf,
    /// FLAC.
    Flac,
    /// Vorbis, Opus or FLAC in Ogg.
    Ogg,
    /// MPEG audio.
    Mp3,
    /// MPEG-4 and QuickTime: M4A, MP4 and MOV.
    M4a,
    /// AAC in ADTS frames.
    Aac,
    /// Delimited text, such as CSV.
    Table,
    /// A NumPy array.
    Npy,
    /// A MATLAB file.
    Mat,
    /// National Instruments' TDMS.
    Tdms,
    /// WebM and Matroska.
    WebM,
    /// Samples of audio in memory.
    AudioSamples,
    /// Samples of a sensor in memory.
    SensorSamples,
    /// Universal File data set 58, as text or binary.
    Uff,
}

impl Format {
    /// Whether it is a format for sound, whose channels are averaged unless some are chosen.
    pub fn is_audio(self) -> bool {
        !matches!(
            self,
            Self::Table | Self::Npy | Self::Mat | Self::Tdms | Self::Uff | Self::SensorSamples
        )
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Wav => "WAV",
            Self::Aiff => "AIFF",
            Self::Au => "AU",
            Self::Caf => "CAF",
            Self::Flac => "FLAC",
            Self::Ogg => "Ogg",
            Self::Mp3 => "MP3",
            Self::M4a => "M4A",
            Self::Aac => "AAC",
            Self::WebM => "WebM",
            Self::Table => "table",
            Self::Npy => "NumPy",
            Self::Mat => "MATLAB",
            Self::Tdms => "TDMS",
            Self::Uff => "UFF",
            Self::AudioSamples => "audio samples",
            Self::SensorSamples => "sensor samples",
        })
    }
}
