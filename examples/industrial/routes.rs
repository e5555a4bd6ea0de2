//! One Bézier span, and what each route makes of it.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use implicitize::nalgebra::Vector3;
use implicitize::{
    ApproximationOptions, Columns, Error, ErrorKind, Method, Model, NurbsSurface, Options,
    Parametrization, Piece, Progress, Result, Sampling, accuracy,
};

/// The points of a span at which the distance to a zero set is found.
const SAMPLES: usize = 50;

/// Steps along each direction of a span, for its size.
const STEPS: u32 = 8;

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

    fn meets(&self, piece: &Piece) -> bool {
        let mut ranges = piece.domain().iter().zip(self.ranges);
        ranges.all(|(own, [start, end])| own.is_none_or(|[low, high]| low < end && start < high))
    }
}

#[derive(Clone, Copy)]
pub enum Route {
    Published,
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
    pub seconds: f64,
}

impl Route {
    pub const ALL: [Self; 5] = [
        Self::Published,
        Self::Svd,
        Self::Default,
        Self::Exact,
        Self::Piecewise,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Published => "as published",
            Self::Svd => "our SVD",
            Self::Default => "our default",
            Self::Exact => "exact",
            Self::Piecewise => "piecewise",
        }
    }

    /// Runs the route, and cancels it at its first report of progress after `patience`.
    pub fn run(self, span: &Span, patience: Duration) -> Outcome {
        let start = Instant::now();
        let watch = move |_: Progress| {
            if start.elapsed() > patience {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let options = Options::new().progress(watch);
        let failure = |error: Error| (error.kind(), error.to_string());
        let outcome = |elapsed: Duration, answer: std::result::Result<(u32, f64), _>| Outcome {
            answer: answer.map(|(degree, distance)| Answer {
                degree,
                error: distance / span.size,
            }),
            seconds: elapsed.as_secs_f64(),
        };
        let floating = |options: Options| {
            let (found, elapsed) = (span.formulas.implicitize_with(&options), start.elapsed());
            let measured = found.and_then(|found| {
                let p = found.polynomial();
                Ok((
                    p.degree(),
                    accuracy::geometric_distance(p, &span.formulas, &[[0.0, 1.0]; 2], SAMPLES)?,
                ))
            });
            outcome(elapsed, measured.map_err(failure))
        };
        match self {
            Self::Published => floating(
                options
                    .method(Method::Svd)
                    .columns(Columns::Polytope(1.0))
                    .sampling(Sampling::Unitary)
                    .row_ratio(4.0)
                    .equilibrate(false)
                    .refine(false),
            ),
            Self::Svd => floating(options.method(Method::Svd)),
            Self::Default => floating(options),
            Self::Exact => {
                let found = span
                    .formulas
                    .implicitize_exact_with(&options)
                    .map_err(failure);
                let measured = found.map(|e| {
                    (
                        e.polynomial().degree(),
                        e.accuracy().distance.unwrap_or(f64::NAN),
                    )
                });
                outcome(start.elapsed(), measured)
            }
            Self::Piecewise => {
                let options = ApproximationOptions::new().progress(watch);
                let found = Model::from(span.surface.clone())
                    .approximate_with(&options)
                    .map_err(failure);
                let measured = found.and_then(|found| {
                    if let Some(skipped) = found.skipped().first() {
                        return Err((ErrorKind::Method, skipped.reason.clone()));
                    }
                    let pieces = found.pieces().filter(|piece| span.meets(piece));
                    let figures = pieces.map(|piece| (piece.polynomial().degree(), piece.bound()));
                    let worst = figures.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1)));
                    worst.ok_or_else(|| (ErrorKind::Method, "no piece covers the span".into()))
                });
                outcome(start.elapsed(), measured)
            }
        }
    }
}
