//! What a prime tells of a matrix representation, without a threshold: its size, its generic rank, that the
//! rank drops on the shape, and on what else it drops.
//!
//! Ranks are taken at random points of a field with about 2^47 elements. The hypersurface on which the rank
//! drops is the common factor of two random combinations of the largest minors, read from a random line.

use num_bigint::BigInt;

use super::Kind;
use super::layout::Layout;
use crate::algebra::prime::field::{Field, Residue};
use crate::algebra::prime::univariate::Univariate;
use crate::algebra::prime::vector::add_multiple;
use crate::control::{Control, Rng};
use crate::equation::exact::moving::{Conditions, determinant_on_line, independent_rows};
use crate::equation::exact::resultant::eliminant::PolyMatrix;
use crate::equation::exact::sections::Sheared;
use crate::error::{Error, Result};
use crate::shape::Parametrization;
use crate::shape::ReducedMap;

/// The search for a surface's degree may cost this many products: under a second.
const DEGREE_BUDGET: f64 = 1e10;

/// A layout in which the rank drops on the shape.
pub(super) struct Ranks {
    pub layout: Layout,
    /// The number of moving planes.
    pub planes: usize,
    pub generic: usize,
    pub extraneous_degree: Option<u32>,
}

impl Ranks {
    /// The smallest layout with no extraneous factor, or else the one with the least.
    pub fn of(shape: &Parametrization, kind: Kind, control: &Control) -> Result<Self> {
        let rng = &mut control.rng("matrix", 0);
        let map = ReducedMap::algebraic(shape, rng)?;
        let (dimension, ambient, parameters) =
            (map.dimension(), map.ambient(), shape.substitutions.len());
        if !matches!((dimension, ambient), (1, 2..) | (2, 3)) {
            return Err(Error::method(format!(
                "a matrix represents a curve, or a surface with three coordinates; \
                 this image has dimension {dimension} in a space of dimension {ambient}"
            )));
        }
        if parameters != dimension {
            return Err(Error::method(format!(
                "a matrix needs as many parameters as the image has dimensions, which is {dimension}, not {parameters}"
            )));
        }
        let mut best = None::<Self>;
        for (done, layout) in Layout::suitable(&map.forms)?.into_iter().enumerate() {
            control.report("layouts", done, None)?;
            let Some(found) = Self::in_layout(&map, layout, kind, rng) else {
                continue;
            };
            if found.extraneous_degree.is_none_or(|degree| degree == 0) {
                return Ok(best
                    .filter(|_| found.extraneous_degree.is_none())
                    .unwrap_or(found));
            }
            best = best
                .into_iter()
                .chain([found])
                .min_by_key(|ranks| ranks.extraneous_degree);
        }
        best.ok_or_else(|| {
            Error::method("the base points keep this matrix from losing rank on the shape; try the other kind")
        })
    }

    fn in_layout(map: &ReducedMap, layout: Layout, kind: Kind, rng: &mut Rng) -> Option<Self> {
        let (f, multipliers) = (&map.field, layout.multipliers());
        let matrix = match kind {
            Kind::Moving => PolyMatrix::from_rows(
                &Conditions::new(f, &map.forms, &multipliers, 1).basis(),
                &multipliers,
            ),
            Kind::Dixon => {
                let forms: Vec<_> = map
                    .forms
                    .iter()
                    .map(|form| form.map(|&c| BigInt::from(f.unsigned(c))))
                    .collect();
                layout.dixon(&forms).map(|c| f.integer(c))
            }
        };
        let generic = independent_rows(f, &matrix, &f.samples(map.ambient(), rng)).len();
        if independent_rows(f, &matrix, &map.sample(rng)).len() >= generic {
            return None;
        }
        // A curve has no base points, so its matrix loses rank nowhere else.
        let extraneous_degree = if map.dimension() == 1 {
            Some(0)
        } else {
            extraneous(map, &matrix, generic, rng)
        };
        Some(Self {
            layout,
            planes: matrix.rows,
            generic,
            extraneous_degree,
        })
    }
}

fn extraneous(
    map: &ReducedMap,
    matrix: &PolyMatrix<Residue>,
    rank: usize,
    rng: &mut Rng,
) -> Option<u32> {
    let f = &map.field;
    let line = [(); 2].map(|()| f.samples(map.ambient(), rng));
    let [first, second]: [Univariate; 2] = [(); 2].map(|()| {
        let square = mixed(f, &mixed(f, matrix, rank, rng), rank, rng);
        determinant_on_line(f, &square, rank as u32, &line)
    });
    let dropped = first.gcd(f, &second).square_free_part(f).degree() as u32;
    Some(
        dropped
            - Sheared::new(map, rng)
                .degree(dropped, DEGREE_BUDGET, rng)
                .filter(|&degree| degree <= dropped)?,
    )
}

/// The transpose of `count` random combinations of the rows.
fn mixed(
    f: &Field,
    matrix: &PolyMatrix<Residue>,
    count: usize,
    rng: &mut Rng,
) -> PolyMatrix<Residue> {
    let weights: Vec<_> = (0..count).map(|_| f.samples(matrix.rows, rng)).collect();
    let mix = |entries: &[Residue]| {
        let combine = |weights: &Vec<Residue>| {
            let mut sum = vec![0.0; matrix.columns];
            entries
                .chunks(matrix.columns)
                .zip(weights)
                .for_each(|(row, &weight)| add_multiple(f, &mut sum, weight, row));
            sum
        };
        let rows: Vec<_> = weights.iter().map(combine).collect();
        (0..matrix.columns)
            .flat_map(|column| rows.iter().map(move |row| row[column]))
            .collect()
    };
    let parts = matrix
        .parts
        .iter()
        .map(|(m, entries)| (m.clone(), mix(entries)))
        .collect();
    PolyMatrix {
        rows: matrix.columns,
        columns: count,
        parts,
    }
}
