//! A spectrogram as a picture: time runs to the right, and the first column is at the bottom.

use std::io::{self, Write};

use plotters::style::colors::colormaps::ViridisRGB;

/// A picture is at most this wide and high. Past that, a pixel shows the largest value it covers.
const LARGEST_SIDE: usize = 2048;

/// The colours span at most this many decibels, so that silence does not wash out the rest.
const RANGE: f32 = 80.0;

pub struct Picture {
    columns: usize,
    values_a_pixel: usize,
    frames_a_pixel: usize,
    frames: usize,
    strips: Vec<Vec<f32>>,
}

impl Picture {
    pub fn new(width: usize) -> Self {
        Self::at_most(width, LARGEST_SIDE)
    }

    /// With at most an even number of `columns`.
    pub fn at_most(width: usize, columns: usize) -> Self {
        Self {
            columns,
            values_a_pixel: width.div_ceil(LARGEST_SIDE),
            frames_a_pixel: 1,
            frames: 0,
            strips: Vec::new(),
        }
    }

    pub fn push(&mut self, row: &[f32]) {
        if self.frames == self.columns * self.frames_a_pixel {
            self.strips = self
                .strips
                .chunks(2)
                .map(|pair| larger(&pair[0], &pair[1]))
                .collect();
            self.frames_a_pixel *= 2;
        }
        let pixel = |values: &[f32]| values.iter().copied().fold(f32::MIN, f32::max);
        let strip: Vec<f32> = row.chunks(self.values_a_pixel).map(pixel).collect();
        match self.strips.get_mut(self.frames / self.frames_a_pixel) {
            Some(last) => *last = larger(last, &strip),
            None => self.strips.push(strip),
        }
        self.frames += 1;
    }

    pub fn write(self, out: &mut impl Write) -> io::Result<()> {
        let values = || self.strips.iter().flatten().copied();
        let top = values().fold(f32::MIN, f32::max);
        let bottom = values().fold(f32::MAX, f32::min).max(top - RANGE);
        let height = self.strips.first().map_or(0, Vec::len);
        let mut pixels = Vec::with_capacity(height * self.strips.len());
        for band in (0..height).rev() {
            let shade = |strip: &Vec<f32>| (255.0 * (strip[band] - bottom) / (top - bottom)) as u8;
            pixels.extend(self.strips.iter().map(shade));
        }
        let colours = (0..=255_u8).map(|shade| ViridisRGB::get_color(f32::from(shade) / 255.0));
        let palette: Vec<u8> = colours
            .flat_map(|colour| [colour.0, colour.1, colour.2])
            .collect();

        let mut encoder = png::Encoder::new(out, self.strips.len() as u32, height as u32);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(palette);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&pixels)?;
        Ok(writer.finish()?)
    }
}

fn larger(left: &[f32], right: &[f32]) -> Vec<f32> {
    left.iter()
        .zip(right)
        .map(|(left, right)| left.max(*right))
        .collect()
}
