//! The figures that Emiris et al. (2012) print, by the name of our input. `|` separates the cells of a row.

/// Inputs whose formulas the paper does not give, and which no classical name settles.
pub const STAND_INS: [&str; 7] = [
    "heart",
    "bezier4-dense",
    "bezier4-sparse",
    "bezier5-dense",
    "bezier5-sparse",
    "bezier6-dense",
    "bezier6-sparse",
];

/// The input; measure (a); the matrix's columns and the equation's terms; the seconds of NullSpace,
/// LinearSolve and the SVD.
pub type AccuracyRow = (&'static str, f64, [usize; 2], &'static str);

pub const TABLE_1: [AccuracyRow; 7] = [
    ("folium", 1.29e-12, [5, 3], "0.016 | 0.012 | 0.012"),
    ("tricuspid", 6.05e-6, [15, 8], "0.076 | 0.044 | 0.028"),
    ("talbot", 8.06e-16, [28, 8], "1.625 | 0.324 | 0.132"),
    ("nephroid", 2.31e-21, [28, 10], "1.656 | 0.312 | 0.17"),
    ("heart", 1.09e-5, [33, 43], "5.3 | 0.104 | 0.124"),
    ("trifolium", 6.37e-37, [45, 37], "19.7 | 0.26 | 0.188"),
    ("ranunculoid", 7.71e-6, [91, 43], "8414.8 | 1.376 | 2.224"),
];

/// The Bohemian dome's first time is misprinted as 2150.23.4.
pub const TABLE_2: [AccuracyRow; 7] = [
    ("quartoid", 9.72e-14, [16, 4], "0.06 | 0.036 | 0.036"),
    ("peano", 3.05e-14, [10, 4], "0.028 | 0.024 | 0.024"),
    (
        "swallowtail-as-printed",
        1.52e-11,
        [25, 6],
        "0.24 | 0.108 | 0.096",
    ),
    ("sine-surface", 1.03e-5, [125, 7], "2224.5 | 1.164 | 0.3"),
    ("bohemian-dome", 1.68e-5, [125, 7], "2150.2 | 1.181 | 0.292"),
    ("enneper", 8.51e-9, [103, 23], "310.14 | 0.766 | 0.42"),
    ("bicubic", 5.69e-5, [715, 715], "> 4 hours | 42.059 | 74.63"),
];

/// The seconds of Maple's `Implicitize`, exact and numeric, of LinearSolve, and of μ-bases.
pub const TABLE_3: [(&str, &str); 7] = [
    ("trisectrix", "1.92 | 0.064 | 0.02 | 0.016"),
    ("folium", "9.3 | 0.08 | 0.012 | 0.024"),
    ("tricuspid", "1.92 | 0.064 | 0.044 | 0.016"),
    ("bean", "129.7 | 0.12 | 0.036 | 0.028"),
    ("talbot", "18.98 | 0.252 | 0.324 | 0.072"),
    ("heart", "799.74 | 0.44 | 0.104 | 0.08"),
    ("ranunculoid", "> 3000 | 1.64 | 1.376 | 0.3"),
];

/// The seconds of Gröbner bases and of LinearSolve.
pub const TABLE_4: [(&str, &str); 11] = [
    ("double-sphere", "0.112 | 1.860"),
    ("moebius", "6.184 | 9.520"),
    ("bohemian-dome", "0.776 | 1.181"),
    ("eight-surface", "0.196 | 3.668"),
    ("swallowtail-as-printed", "0.192 | 0.108"),
    ("sine-surface", "1.240 | 1.164"),
    ("enneper", "0.668 | 0.776"),
    ("bicubic", "> 4 hours | 42.059"),
    ("trifolium", "0.032 | 0.26"),
    ("talbot", "0.104 | 0.324"),
    ("ranunculoid", "7.341 | 1.376"),
];

/// The lattice points; the ratio of the last two singular values with roots of unity, unitary numbers and
/// integers; the seconds of those three, of NullSpace and of LinearSolve.
pub const TABLE_5: [(&str, usize, &str, &str); 12] = [
    (
        "folium",
        5,
        "1e-12 | 1e-12 | 1e-13",
        "0.032 | 0.012 | 0.012 | 0.016 | 0.012",
    ),
    (
        "conchoid",
        10,
        "1e-14 | 1e-14 | 1e-13",
        "0.112 | 0.144 | 0.072 | 0.036 | 0.028",
    ),
    (
        "bean",
        13,
        "1e-11 | 1e-14 | 1e-13",
        "0.352 | 0.4 | 0.116 | 0.048 | 0.036",
    ),
    (
        "tricuspid",
        15,
        "1e-14 | 1e-14 | 1e-14",
        "0.356 | 0.028 | 0.168 | 0.076 | 0.044",
    ),
    (
        "cardioid",
        15,
        "1e-14 | 1e-14 | 1e-12",
        "0.28 | 0.29 | 0.2 | 0.068 | 0.044",
    ),
    (
        "nephroid",
        28,
        "1e-15 | 1e-34 | 1e-21",
        "0.248 | 0.17 | 0.192 | 1.656 | 0.312",
    ),
    (
        "talbot",
        28,
        "1e-14 | 1e-17 | 1e-16",
        "0.416 | 0.132 | 0.196 | 1.625 | 0.324",
    ),
    (
        "trifolium",
        45,
        "1e-34 | 1e-77 | 1e-20",
        "0.284 | 0.188 | 0.876 | 19.7 | 0.26",
    ),
    (
        "heart",
        33,
        "1e-37 | 1e-56 | 1e-26",
        "0.224 | 0.124 | 0.63 | 5.3 | 0.104",
    ),
    (
        "ranunculoid",
        91,
        "1e-359 | 1e-58 | 1e-2",
        "3.764 | 2.224 | 79.853 | 8414.8 | 1.376",
    ),
    (
        "bezier8-dense",
        45,
        "1e-169 | 1e-150 | 1e-151",
        "6.4 | 5.928 | 5.66 | 16.37 | 0.152",
    ),
    (
        "bezier8-sparse",
        33,
        "1e-101 | 1e-102 | 1e-112",
        "2.42 | 2.2 | 2.1 | 2.73 | 0.12",
    ),
];

pub const TABLE_6: [AccuracyRow; 8] = [
    ("bezier4-dense", 1.14e-12, [15, 15], "0.128 | - | 0.128"),
    ("bezier4-sparse", 2e-24, [11, 8], "0.048 | - | 0.052"),
    ("bezier5-dense", 1.6e-5, [21, 21], "0.532 | - | 0.616"),
    ("bezier5-sparse", 6.01e-22, [16, 14], "0.164 | - | 0.192"),
    ("bezier6-dense", 3.19e-4, [28, 28], "3.064 | - | 2.88"),
    ("bezier6-sparse", 1.58e-11, [19, 19], "0.428 | - | 0.368"),
    ("bezier8-dense", 1.68e-6, [45, 45], "16.37 | - | 5.928"),
    ("bezier8-sparse", 6.46e-4, [33, 32], "2.73 | - | 2.2"),
];

/// Measure (b).
pub const TABLE_7: [(&str, f64); 4] = [
    ("bohemian-dome", 7.21668e-10),
    ("quartoid", 7.44845e-16),
    ("sine-surface", 1.25549e-5),
    ("swallowtail-as-printed", 1.98798e-10),
];

/// The exact polynomials.
pub const TABLES_8_AND_9: [(&str, &str); 9] = [
    (
        "nephroid",
        "-64 - 60y^2 - 12y^4 + y^6 + 48x^2 - 24x^2 y^2 + 3x^2 y^4 - 12x^4 + 3x^4 y^2 + x^6",
    ),
    (
        "talbot",
        "x^6 + 3y^2 x^4 - x^4 + 3y^4 x^2 - 20y^2 x^2 + y^6 + 8y^4 + 16y^2",
    ),
    (
        "tricuspid",
        "-27 + 18y^2 + y^4 + 24x y^2 + 18x^2 + 2x^2 y^2 - 8x^3 + x^4",
    ),
    (
        "ranunculoid",
        "-52521875 - 1286250x^2 - 1286250y^2 - 32025(x^2 + y^2)^2 + 93312x^5 - 933120x^3 y^2 + 466560x y^4 \
         - 812(x^2 + y^2)^3 - 21(x^2 + y^2)^4 - 42(x^2 + y^2)^5 + (x^2 + y^2)^6",
    ),
    ("quartoid", "z + x^4 + 2x^2 y^2 + y^4"),
    (
        "sine-surface",
        "-2y^2 z^2 + 4x^2 y^2 z^2 - 2x^2 y^2 - 2x^2 z^2 + z^4 + y^4 + x^4",
    ),
    (
        "bohemian-dome",
        "2x^2 y^2 - 2x^2 z^2 - 4y^2 + x^4 + z^4 + 2y^2 z^2 + y^4",
    ),
    (
        "swallowtail-as-printed",
        "-15x y^2 z + 3y^4 + y^2 z^3 - 4x z^4 + 12x^2 z^2 - 9x^3",
    ),
    (
        "enneper",
        "-64z^5 + 128z^7 - 64z^9 - 48y^2 z^3 - 240y^2 z^4 + 432y^2 z^5 - 144y^2 z^6 - 9y^4 z - 162y^4 z^2 \
         + 135y^4 z^3 - 27y^6 - 48x^2 z^3 + 240x^2 z^4 + 432x^2 z^5 + 144x^2 z^6 + 18x^2 y^2 z + 702x^2 y^2 z^3 \
         + 81x^2 y^4 - 9x^4 z + 162x^4 z^2 + 135x^4 z^3 - 81x^4 y^2 + 27x^6",
    ),
];

/// A shape that is the graph of one coordinate over a box of the others.
pub struct Example {
    pub number: u32,
    pub name: &'static str,
    /// Which coordinate the others determine.
    pub height: usize,
    pub domain: &'static [[f64; 2]],
    /// Measures (a) and (b), and the bound on the Hausdorff distance.
    pub figures: [f64; 3],
}

pub const EXAMPLES: [Example; 4] = [
    Example {
        number: 8,
        name: "quartic-graph",
        height: 1,
        domain: &[[1.0, 4.0]],
        figures: [2.08e-11, 9.19e-10, 9.39e-14],
    },
    Example {
        number: 9,
        name: "quintic-graph",
        height: 1,
        domain: &[[1.5, 2.0]],
        figures: [8.25e-8, 1.35e-9, 1.59e-11],
    },
    Example {
        number: 10,
        name: "cubic-cylinder",
        height: 1,
        domain: &[[1.0, 2.0], [0.0, 1.0]],
        figures: [4.18e-8, 4.18e-8, 1.87e-8],
    },
    Example {
        number: 11,
        name: "peano",
        height: 2,
        domain: &[[0.0, 1.0], [1.0, 2.0]],
        figures: [3.73e-8, 2.98e-9, 3.81e-8],
    },
];
