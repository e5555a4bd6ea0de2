//! Pictures of solids, of their sections and of fields.

use implicitize::plot::{self, PlotOptions};

use crate::shapes::step;

/// The pixels of a picture, by rows.
pub struct Image {
    pub width: usize,
    pub pixels: Vec<Vec<u8>>,
}

impl Image {
    pub fn new(png: &[u8]) -> Self {
        let mut reader = png::Decoder::new(std::io::Cursor::new(png))
            .read_info()
            .unwrap();
        let mut data = vec![0; reader.output_buffer_size().unwrap()];
        let info = reader.next_frame(&mut data).unwrap();
        Self {
            width: info.width as usize,
            pixels: data
                .chunks(info.color_type.samples())
                .map(Vec::from)
                .collect(),
        }
    }

    /// Whether a pixel is neither clear nor white.
    fn is_covered(&self, index: usize) -> bool {
        let pixel = &self.pixels[index];
        pixel.get(3).is_none_or(|&alpha| alpha > 127) && pixel[..3] != [255; 3]
    }

    /// What is covered at 100 by 100 places of the rectangle round all that is.
    pub fn silhouette(&self) -> Vec<bool> {
        let covered = || (0..self.pixels.len()).filter(|&index| self.is_covered(index));
        let (columns, rows) = (
            || covered().map(|index| index % self.width),
            || covered().map(|index| index / self.width),
        );
        let place = |low: Option<usize>, high: Option<usize>| {
            let (low, high) = (low.unwrap(), high.unwrap());
            move |step: usize| low + (2 * step + 1) * (high + 1 - low) / 200
        };
        let (x, y) = (
            place(columns().min(), columns().max()),
            place(rows().min(), rows().max()),
        );
        (0..10_000)
            .map(|index| self.is_covered(y(index / 100) * self.width + x(index % 100)))
            .collect()
    }

    /// The share of the places at which two silhouettes differ.
    pub fn difference(&self, other: &Self) -> f64 {
        let pairs = self.silhouette().into_iter().zip(other.silhouette());
        pairs.filter(|(a, b)| a != b).count() as f64 / 1e4
    }
}

#[test]
fn holes_are_cut_out_of_a_solid() {
    let options = PlotOptions::new().size(300, 300).eye([1.0, 0.0, 0.0]);
    let seen = Image::new(&plot::solid(&step("bracket"), &options).unwrap().content).silhouette();
    // A foot of 64 by 8 under an upright of 40 by 40, half a disc, and a bore, in 64 by 68.
    let area = 64.0 * 8.0 + 40.0 * 40.0 + std::f64::consts::PI * (200.0 - 81.0);
    let share = seen.iter().filter(|&&is_covered| is_covered).count() as f64 / 1e4;
    assert!((share - area / (64.0 * 68.0)).abs() < 0.015, "{share}");
    assert!(!seen[29 * 100 + 50] && seen[60 * 100 + 50]);
}

#[test]
fn a_field_looks_like_its_solid() {
    let options = PlotOptions::new().size(300, 300);
    for solid in [step("spinning-top"), step("trolley")] {
        let exact = Image::new(&plot::solid(&solid, &options).unwrap().content);
        let traced = Image::new(
            &plot::field(&solid.field(0.01).unwrap(), &options)
                .unwrap()
                .content,
        );
        assert!(exact.difference(&traced) < 0.02);
    }
}

#[test]
fn a_section_shows_a_void_in_the_colour_of_the_outside() {
    let options = PlotOptions::new()
        .size(100, 100)
        .view([-5.0, 45.0], [-10.0, 40.0]);
    let solid = step("hollow-block");
    let image = Image::new(
        &plot::section(&solid, &"z = 10".parse().unwrap(), &options)
            .unwrap()
            .content,
    );
    let is_warm = |x: usize, y: usize| {
        let pixel = &image.pixels[2 * (40 - y) * 100 + 2 * (x + 5)];
        pixel[0] > pixel[2]
    };
    assert!(is_warm(18, 15) == is_warm(20, 35) && is_warm(18, 15) != is_warm(35, 15));
    let missed = plot::section(&solid, &"z = 50".parse().unwrap(), &options).unwrap();
    assert_eq!(missed.warnings.len(), 1);
}
