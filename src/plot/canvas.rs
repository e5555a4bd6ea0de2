//! Pixels with an opacity, smooth lines over them, and the PNG encoding.

use rustc_hash::FxHashMap;

use super::contour::gap;
use super::palette::Color;
use super::svg::Pixel;
use crate::error::{Error, Result};

/// Red, green and blue in sRGB, and the opacity, which is not multiplied into them.
pub(super) type Paint = [u8; 4];

/// How a line is drawn.
#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub color: Color,
    /// In pixels.
    pub width: f64,
    pub opacity: f64,
}

impl Pen {
    /// The opacity that it leaves on a pixel whose middle is this far from the line's.
    pub fn cover(&self, distance: f64) -> f64 {
        let share = (self.width / 2.0 + 0.5 - distance).clamp(0.0, self.width.min(1.0));
        share * self.opacity
    }
}

pub(super) fn opaque([red, green, blue]: Color) -> Paint {
    [red, green, blue, u8::MAX]
}

/// A colour with an opacity from 0 to 1, laid over a paint.
pub(super) fn over(color: Color, opacity: f64, under: Paint) -> Paint {
    let through = (1.0 - opacity) * f64::from(under[3]) / 255.0;
    let total = opacity + through;
    if total == 0.0 {
        return under;
    }
    let mixed = |k: usize| (f64::from(color[k]) * opacity + f64::from(under[k]) * through) / total;
    [mixed(0), mixed(1), mixed(2), 255.0 * total].map(|value| value.round() as u8)
}

pub(super) struct Canvas {
    size: [usize; 2],
    /// By rows, from the top.
    pixels: Vec<Paint>,
}

impl Canvas {
    /// A transparent one.
    pub fn new(size: [u32; 2]) -> Self {
        let size = size.map(|side| side as usize);
        Self {
            size,
            pixels: vec![[0; 4]; size[0] * size[1]],
        }
    }

    /// Sets the pixels of some rows, from a top left corner on. They must be within the canvas.
    pub fn paste(&mut self, [left, top]: [usize; 2], rows: impl IntoIterator<Item = Vec<Paint>>) {
        for (y, row) in (top..).zip(rows) {
            let start = y * self.size[0] + left;
            self.pixels[start..start + row.len()].copy_from_slice(&row);
        }
    }

    /// Draws segments with round ends. Each visits every pixel of its box, so a slanted one should be short.
    pub fn stroke(&mut self, segments: &[[Pixel; 2]], pen: Pen) {
        // A pixel is covered once, by its nearest segment, so that joints are no darker than the rest.
        let mut covers: FxHashMap<usize, f64> = FxHashMap::default();
        let reach = pen.width / 2.0;
        for &[start, end] in segments {
            let [columns, rows] = [0, 1].map(|k| {
                let low = start[k].min(end[k]) - reach;
                let high = start[k].max(end[k]) + reach;
                low as usize..(high.ceil() as usize).min(self.size[k])
            });
            for y in rows {
                for x in columns.clone() {
                    let distance = gap([x as f64 + 0.5, y as f64 + 0.5], [start, end]);
                    let cover = covers.entry(y * self.size[0] + x).or_default();
                    *cover = cover.max(pen.cover(distance));
                }
            }
        }
        for (index, cover) in covers {
            self.pixels[index] = over(pen.color, cover, self.pixels[index]);
        }
    }

    /// The contents of a PNG file.
    pub fn encode(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.size[0] as u32, self.size[1] as u32);
        encoder.set_color(png::ColorType::Rgba);
        let written = encoder.write_header().and_then(|mut writer| {
            writer.write_image_data(self.pixels.as_flattened())?;
            writer.finish()
        });
        written.map_err(|error| Error::method(format!("cannot encode the picture: {error}")))?;
        Ok(bytes)
    }
}
