//! Polynomials of two variables in tensor-product Bernstein form, with vectors as coefficients.

use smallvec::{SmallVec, smallvec};

use crate::algebra::prime::vector::vectorized;
use crate::algebra::sparse::Poly;

/// `N` polynomials on the unit square. The second index runs fastest.
#[derive(Clone, Debug)]
pub(crate) struct Net<const N: usize> {
    pub degrees: [usize; 2],
    pub points: Vec<[f64; N]>,
}

impl<const N: usize> Net<N> {
    /// The distance between neighbours along an axis, and the first index of each line along it.
    pub fn lines(&self, axis: usize) -> (usize, impl Iterator<Item = usize> + use<N>) {
        let strides = [self.degrees[1] + 1, 1];
        (
            strides[axis],
            (0..=self.degrees[1 - axis]).map(move |line| line * strides[1 - axis]),
        )
    }

    /// The two halves along an axis, by de Casteljau's algorithm. Each step rounds once.
    pub fn halves(self, axis: usize) -> [Self; 2] {
        let (degree, (stride, starts)) = (self.degrees[axis], self.lines(axis));
        let (mut low, mut high) = (self.clone(), self);
        for start in starts {
            for step in 1..=degree {
                for at in (0..=degree - step).map(|i| start + i * stride) {
                    let (a, b) = (high.points[at], high.points[at + stride]);
                    high.points[at] = std::array::from_fn(|k| 0.5 * (a[k] + b[k]));
                }
                low.points[start + step * stride] = high.points[start];
            }
        }
        [low, high]
    }

    /// The coefficients at the corners, which are values.
    pub fn corners(&self) -> [&[f64; N]; 4] {
        let last = self.points.len() - 1;
        [0, self.degrees[1], last - self.degrees[1], last].map(|at| &self.points[at])
    }

    /// The values, and their derivatives along each axis.
    #[inline]
    pub fn jet(&self, at: [f64; 2]) -> [[f64; N]; 3] {
        match self.degrees {
            // With the sizes known, the commonest case is unrolled.
            [3, 3] => Self::jet_with(
                &self.points[..16],
                at,
                &mut [[0.0; 2]; 4],
                &mut [[0.0; 2]; 4],
            ),
            [p, q] => {
                let mut bases: SmallVec<[[f64; 2]; 16]> = smallvec![[0.0; 2]; p + q + 2];
                let (along_u, along_v) = bases.split_at_mut(p + 1);
                Self::jet_with(&self.points, at, along_u, along_v)
            }
        }
    }

    /// `along_u` and `along_v` are room for the basis of each direction.
    #[inline(always)]
    fn jet_with(
        points: &[[f64; N]],
        at: [f64; 2],
        along_u: &mut [[f64; 2]],
        along_v: &mut [[f64; 2]],
    ) -> [[f64; N]; 3] {
        let mut sums = [[0.0; N]; 3];
        basis(at[0], along_u);
        basis(at[1], along_v);
        for (row, [value, slope]) in points.chunks_exact(along_v.len()).zip(&*along_u) {
            let mut inner = [[0.0; N]; 2];
            for (point, weights) in row.iter().zip(&*along_v) {
                for k in 0..N {
                    inner[0][k] += weights[0] * point[k];
                    inner[1][k] += weights[1] * point[k];
                }
            }
            for k in 0..N {
                sums[0][k] += value * inner[0][k];
                sums[1][k] += slope * inner[0][k];
                sums[2][k] += value * inner[1][k];
            }
        }
        sums
    }
}

/// Fills `basis` with the Bernstein polynomials of the degree that fits it, each with its derivative.
#[inline(always)]
fn basis(t: f64, basis: &mut [[f64; 2]]) {
    basis[0] = [1.0, 0.0];
    for order in 1..basis.len() {
        let mut previous = 0.0;
        for (i, slot) in basis[..order + 1].iter_mut().enumerate() {
            let own = if i < order { slot[0] } else { 0.0 };
            *slot = [
                t * previous + (1.0 - t) * own,
                order as f64 * (previous - own),
            ];
            previous = own;
        }
    }
}

/// The row `n` of Pascal's triangle.
pub(crate) fn binomials(n: usize) -> Vec<f64> {
    let mut row = vec![1.0; n + 1];
    (1..=n).for_each(|k| row[k] = row[k - 1] * (n + 1 - k) as f64 / k as f64);
    row
}

/// Substitutes a rational patch `(X, Y, Z, W)` into polynomials homogenised to one degree.
///
/// Coefficients are kept multiplied by their binomials, which turns a product into a convolution, and all
/// rows have the stride of the result, which makes that a convolution in one dimension.
pub(crate) struct Composer {
    degree: usize,
    of_patch: [usize; 2],
    stride: usize,
    /// For each coordinate, its scaled coefficients with their offsets.
    factors: [Vec<(usize, f64)>; 4],
    weight_powers: Vec<Vec<f64>>,
}

impl Composer {
    pub fn new(patch: &Net<4>, degree: usize) -> Self {
        let ([p, q], stride) = (patch.degrees, degree * patch.degrees[1] + 1);
        let [along_u, along_v] = patch.degrees.map(binomials);
        let scaled = |k: usize| {
            let entry = |index: usize| (index / (q + 1), index % (q + 1), patch.points[index][k]);
            (0..(p + 1) * (q + 1))
                .map(entry)
                .map(|(i, j, c)| (i * stride + j, c * along_u[i] * along_v[j]))
                .collect()
        };
        let mut composer = Self {
            degree,
            of_patch: [p, q],
            stride,
            factors: [0, 1, 2, 3].map(scaled),
            weight_powers: vec![vec![1.0]],
        };
        for power in 1..=degree {
            let mut next = composer.zero(power);
            convolve(
                &mut next,
                &composer.weight_powers[power - 1],
                &composer.factors[3],
            );
            composer.weight_powers.push(next);
        }
        composer
    }

    /// A bound on the rounding error of a coefficient of [`Composer::compose`], relative to the same
    /// coefficient for the absolute values of the terms and of the patch. Each of `degree` products sums
    /// four convolutions, and each binomial takes two roundings for each step of its row.
    pub fn relative_error(&self) -> f64 {
        let [p, q] = self.of_patch;
        f64::EPSILON * (self.degree * (2 * (p + 1) * (q + 1) + 3 * (p + q) + 4) + 4) as f64
    }

    fn zero(&self, power: usize) -> Vec<f64> {
        vec![0.0; power * (self.of_patch[0] * self.stride + self.of_patch[1]) + 1]
    }

    /// Horner's rule on the terms that are divisible by `done` and otherwise hold no variable before `first`.
    fn horner(
        &self,
        p: &Poly<f64>,
        done: [u32; 3],
        first: usize,
        power: usize,
    ) -> Option<Vec<f64>> {
        let mut sum = p.coefficient(&done).map(|c| {
            self.weight_powers[power]
                .iter()
                .map(|w| c * w)
                .collect::<Vec<_>>()
        });
        for variable in (first..3).filter(|_| self.degree - power < p.degree() as usize) {
            let mut next = done;
            next[variable] += 1;
            if let Some(inner) = self.horner(p, next, variable, power - 1) {
                convolve(
                    sum.get_or_insert_with(|| self.zero(power)),
                    &inner,
                    &self.factors[variable],
                );
            }
        }
        sum
    }

    /// `W^degree * p(X/W, Y/W, Z/W)` for each polynomial of three variables.
    pub fn compose<const N: usize>(&self, polys: [&Poly<f64>; N]) -> Net<N> {
        let degrees = self.of_patch.map(|own| own * self.degree);
        let ([along_u, along_v], scaled) = (
            degrees.map(binomials),
            polys.map(|p| self.horner(p, [0; 3], 0, self.degree)),
        );
        let divisors = along_u
            .iter()
            .flat_map(|a| along_v.iter().map(move |b| (a * b).recip()));
        let point = |(index, divisor): (usize, f64)| {
            scaled
                .each_ref()
                .map(|sum| sum.as_ref().map_or(0.0, |sum| sum[index] * divisor))
        };
        Net {
            degrees,
            points: divisors.enumerate().map(point).collect(),
        }
    }
}

vectorized! {
    fn convolve<'a>(_simd, sum: &'a mut [f64], long: &'a [f64], short: &'a [(usize, f64)]) -> () {
        for &(offset, factor) in short {
            for (slot, value) in sum[offset..].iter_mut().zip(long) {
                *slot += factor * value;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::sparse::monomials;

    #[test]
    fn composing_and_halving_keep_the_values() {
        let patch = Net {
            degrees: [2, 3],
            points: (0..12)
                .map(|i| [1.0, 2.0, 3.0, 4.0].map(|k| 1.5 + (k * f64::from(i)).sin()))
                .collect(),
        };
        let p = Poly::new(
            3,
            monomials(3, 3)
                .into_iter()
                .zip((1..).map(|k| f64::from(k).cos())),
        );
        let [_, upper] = Composer::new(&patch, 4).compose([&p]).halves(1);
        let [x, y, z, w] = patch.jet([0.3, 0.8])[0];
        approx::assert_relative_eq!(
            upper.jet([0.3, 0.6])[0][0],
            w.powi(4) * p.at(&[x / w, y / w, z / w]),
            max_relative = 1e-12
        );
    }
}
