/// How one value is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    U8,
    U16,
    U32,
    U64,
    I8,
    I16,
    I24,
    I32,
    I64,
    /// A signed value in the low bits of four bytes, under this many unused ones.
    I32Low {
        unused: u32,
    },
    F16,
    F32,
    F64,
    /// The x87 80-bit float, padded to 16 bytes.
    F80,
    F128,
    ALaw,
    MuLaw,
}

impl Encoding {
    pub fn signed(width: u64) -> Option<Self> {
        [Self::I8, Self::I16, Self::I24, Self::I32, Self::I64]
            .into_iter()
            .find(|e| e.width() as u64 == width)
    }

    pub fn unsigned(width: u64) -> Option<Self> {
        [Self::U8, Self::U16, Self::U32, Self::U64]
            .into_iter()
            .find(|e| e.width() as u64 == width)
    }

    #[inline]
    pub fn width(self) -> usize {
        match self {
            Self::U8 | Self::I8 | Self::ALaw | Self::MuLaw => 1,
            Self::U16 | Self::I16 | Self::F16 => 2,
            Self::I24 => 3,
            Self::U32 | Self::I32 | Self::I32Low { .. } | Self::F32 => 4,
            Self::U64 | Self::I64 | Self::F64 => 8,
            Self::F80 | Self::F128 => 16,
        }
    }

    /// The value of silence, and the factor that then brings full scale to ±1.
    pub fn audio_range(self) -> (f32, f32) {
        let half = 2f32.powi(8 * self.width() as i32 - 1);
        match self {
            Self::U8 | Self::U16 | Self::U32 | Self::U64 => (half, 1.0 / half),
            Self::I8 | Self::I16 | Self::I24 | Self::I32 | Self::I64 | Self::I32Low { .. } => {
                (0.0, 1.0 / half)
            }
            Self::ALaw | Self::MuLaw => (0.0, 1.0 / 32768.0),
            Self::F16 | Self::F32 | Self::F64 | Self::F80 | Self::F128 => (0.0, 1.0),
        }
    }

    /// Appends `finish` of each value in `bytes`, which are low byte first.
    pub fn decode<T>(self, bytes: &[u8], out: &mut Vec<T>, mut finish: impl FnMut(f64) -> T) {
        macro_rules! each {
            ($read:expr) => {
                out.extend(bytes.as_chunks().0.iter().map(|&b| finish($read(b) as f64)))
            };
        }
        match self {
            Self::U8 => each!(u8::from_le_bytes),
            Self::U16 => each!(u16::from_le_bytes),
            Self::U32 => each!(u32::from_le_bytes),
            Self::U64 => each!(u64::from_le_bytes),
            Self::I8 => each!(i8::from_le_bytes),
            Self::I16 => each!(i16::from_le_bytes),
            Self::I24 => each!(|[a, b, c]: [u8; 3]| i32::from_le_bytes([0, a, b, c]) >> 8),
            Self::I32 => each!(i32::from_le_bytes),
            Self::I64 => each!(i64::from_le_bytes),
            Self::I32Low { unused } => each!(|b| i32::from_le_bytes(b) << unused),
            Self::F16 => each!(|b| binary_float(u16::from_le_bytes(b).into(), 5, 10)),
            Self::F32 => each!(f32::from_le_bytes),
            Self::F64 => each!(f64::from_le_bytes),
            Self::F80 => each!(|b| Self::extended(u128::from_le_bytes(b))),
            Self::F128 => each!(|b| binary_float(u128::from_le_bytes(b), 15, 112)),
            Self::ALaw => each!(a_law),
            Self::MuLaw => each!(mu_law),
        }
    }

    /// The x87 float in the low 80 bits. It stores its leading bit, which other floats imply.
    pub fn extended(bits: u128) -> f64 {
        let (sign_and_exponent, fraction) = ((bits >> 64) & 0xffff, bits & ((1 << 63) - 1));
        binary_float(sign_and_exponent << 63 | fraction, 15, 63)
    }
}

/// An IEEE 754 float of any size. Infinity comes out as NaN: both mark a missing value.
#[inline]
fn binary_float(bits: u128, exponent_bits: u32, fraction_bits: u32) -> f64 {
    let all_ones = (1 << exponent_bits) - 1;
    let exponent = (bits >> fraction_bits) as i32 & all_ones;
    let fraction = (bits & ((1 << fraction_bits) - 1)) as f64 / (1u128 << fraction_bits) as f64;
    let sign = if bits >> (exponent_bits + fraction_bits) & 1 == 1 {
        -1.0
    } else {
        1.0
    };
    match exponent {
        0 => sign * fraction * 2f64.powi(1 - all_ones / 2),
        _ if exponent == all_ones => f64::NAN,
        _ => sign * (1.0 + fraction) * 2f64.powi(exponent - all_ones / 2),
    }
}

/// G.711 A-law, on the scale of 16 bits.
#[inline]
fn a_law([byte]: [u8; 1]) -> i32 {
    let code = i32::from(byte ^ 0x55);
    let (segment, step) = (code >> 4 & 7, (code & 15) << 4);
    let size = if segment == 0 {
        step + 8
    } else {
        (step + 264) << (segment - 1)
    };
    if code & 0x80 != 0 { size } else { -size }
}

/// G.711 µ-law, on the scale of 16 bits.
#[inline]
fn mu_law([byte]: [u8; 1]) -> i32 {
    let code = i32::from(!byte);
    let size = ((((code & 15) << 3) + 132) << (code >> 4 & 7)) - 132;
    if code & 0x80 != 0 { -size } else { size }
}
