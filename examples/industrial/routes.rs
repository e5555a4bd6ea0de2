//! One Bézier span, and what each route makes of it.

use std::ops::ControlFlow;
use std::time::Instant;

use implicitize::nalgebra::Vector3;
use implicitize::{
    ApproximationOptions, Columns, ErrorKind, Method, Model, NurbsSurface, Options,
    Parametrization, Piece, Progress, Result, Sampling, accuracy,
};

use crate::clock::{Seconds, cpu_seconds, timed};

/// The points of a span at which the distance to a zero set is found.
const SAMPLES: usize = 50;

/// Steps along each direction of a span, for its size.
const STEPS: u32 = 8;

/// A degree and a distance, or the kind of failure and its message.
type Trial = std::result::Result<(u32, f64), (ErrorKind, String)>;

fn failure(error: implicitize::Error) -> (ErrorKind, String) {
    (error.kind(), error.to_string())
}

pub struct Span {
    surface: NurbsSurface,
    ranges: [[f64; 2]; 2],
    formulas: Parametrization,
    /// The diagonal of the box round a grid of its points.
    size: f64,
}

impl Span {
    /// The span at this place in the order of [`NurbsSurface::spans`], if there are so many.
    pub fn of(surface: &NurbsSurface, index: usize) -> Result<Option<Self>> {
        let Some((ranges, formulas)) = surface.spans().nth(index).transpose()? else {
            return Ok(None);
        };
        let (mut low, mut high) = (
            Vector3::repeat(f64::INFINITY),
            Vector3::repeat(f64::NEG_INFINITY),
        );
        for step in (0..=STEPS).flat_map(|i| (0..=STEPS).map(move |j| [i, j])) {
            let point =
                Vector3::from_vec(formulas.point(&step.map(|k| f64::from(k) / f64::from(STEPS)))?);
            (low, high) = (low.inf(&point), high.sup(&point));
        }
        Ok(Some(Self {
            surface: surface.clone(),
            ranges,
            formulas,
            size: (high - low).norm(),
        }))
    }

    pub fn is_at_most_bicubic(&self) -> bool {
        self.surface.degrees().iter().all(|&degree| degree <= 3)
    }

    /// The equation in the file's coordinates, and the distance from sampled points to its zero
    /// set.
    fn global(&self, options: &Options) -> (Trial, Seconds) {
        let (found, seconds) = timed(|| self.formulas.implicitize_with(options));
        let measured = found.and_then(|found| {
            let (p, domain) = (found.polynomial(), [[0.0, 1.0]; 2]);
            Ok((
                p.degree(),
                accuracy::geometric_distance(p, &self.formulas, &domain, SAMPLES)?,
            ))
        });
        (measured.map_err(failure), seconds)
    }

    /// The equation in a local frame, and its largest value over its gradient on a grid. The value
    /// is summed in plain `f64`, as a user's program would sum it.
    fn local(&self, options: &Options) -> (Trial, Seconds) {
        let [u, v] = self.ranges.map(|[low, high]| low.midpoint(high));
        let (found, seconds) = timed(|| self.surface.span_equation(u, v, options));
        let measured = found.and_then(|found| {
            let mut farthest = 0.0_f64;
            for step in (0..STEPS).flat_map(|i| (0..STEPS).map(move |j| [i, j])) {
                let point = self
                    .formulas
                    .point(&step.map(|k| (f64::from(k) + 0.5) / f64::from(STEPS)))?;
                let local = found.local(&point)?;
                let term = |(m, c): (&[u32], &f64)| {
                    c * local
                        .iter()
                        .zip(m)
                        .map(|(x, &e)| x.powi(e as i32))
                        .product::<f64>()
                };
                let value: f64 = found.polynomial().terms().map(term).sum();
                let slope = found.gradient(&point)?.into_iter().fold(0.0, f64::hypot);
                let distance = value.abs() / slope;
                farthest = farthest.max(if distance.is_nan() {
                    f64::INFINITY
                } else {
                    distance
                });
            }
            Ok((found.polynomial().degree(), farthest))
        });
        (measured.map_err(failure), seconds)
    }

    fn exact(&self, options: &Options) -> (Trial, Seconds) {
        let (found, seconds) = timed(|| self.formulas.implicitize_exact_with(options));
        let measured = found.map(|found| (found.polynomial().degree(), 0.0));
        (measured.map_err(failure), seconds)
    }

    /// The highest degree and the largest bound of the pieces that meet the span.
    fn piecewise(&self, options: &ApproximationOptions) -> (Trial, Seconds) {
        let (found, seconds) =
            timed(|| Model::from(self.surface.clone()).approximate_with(options));
        let measured = found.map_err(failure).and_then(|found| {
            if let Some(skipped) = found.skipped().first() {
                return Err((ErrorKind::Method, skipped.reason.clone()));
            }
            let pieces = found.pieces().filter(|piece| self.meets(piece));
            let figures = pieces.map(|piece| (piece.polynomial().degree(), piece.bound()));
            let worst = figures.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1)));
            worst.ok_or_else(|| (ErrorKind::Method, "no piece covers the span".into()))
        });
        (measured, seconds)
    }

    fn meets(&self, piece: &Piece) -> bool {
        let mut ranges = piece.domain().iter().zip(self.ranges);
        ranges.all(|(own, [start, end])| own.is_none_or(|[low, high]| low < end && start < high))
    }
}

#[derive(Clone, Copy)]
pub enum Route {
    Published,
    Global,
    Svd,
    Default,
    Exact,
    Piecewise,
}

pub struct Answer {
    pub degree: u32,
    /// The geometric error over the span's size.
    pub error: f64,
}

pub struct Outcome {
    /// The answer, or the kind of failure and its message.
    pub answer: std::result::Result<Answer, (ErrorKind, String)>,
    pub seconds: Seconds,
}

impl Route {
    pub const ALL: [Self; 6] = [
        Self::Published,
        Self::Global,
        Self::Svd,
        Self::Default,
        Self::Exact,
        Self::Piecewise,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Published => "as published",
            Self::Global => "file's frame",
            Self::Svd => "our SVD",
            Self::Default => "our default",
            Self::Exact => "exact",
            Self::Piecewise => "piecewise",
        }
    }

    /// Runs the route, and cancels it at its first report of progress after `patience` seconds of
    /// CPU time.
    pub fn run(self, span: &Span, patience: f64) -> Outcome {
        let (start, before) = (Instant::now(), cpu_seconds());
        let watch = move |_: Progress| {
            let spent = cpu_seconds().zip(before).map(|(now, before)| now - before);
            if spent.unwrap_or(start.elapsed().as_secs_f64()) > patience {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let options = Options::new().progress(watch);
        let (trial, seconds) = match self {
            Self::Published => span.global(
                &options
                    .method(Method::Svd)
                    .columns(Columns::Polytope(1.0))
                    .sampling(Sampling::Unitary)
                    .row_ratio(4.0)
                    .equilibrate(false)
                    .refine(false),
            ),
            Self::Global => span.global(&options),
            Self::Svd => span.local(&options.method(Method::Svd)),
            Self::Default => span.local(&options),
            Self::Exact => span.exact(&options),
            Self::Piecewise => span.piecewise(&ApproximationOptions::new().progress(watch)),
        };
        let answer = trial.map(|(degree, distance)| Answer {
            degree,
            error: distance / span.size,
        });
        Outcome { answer, seconds }
    }
}
