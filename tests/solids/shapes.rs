//! The solids and the points of these tests.

use implicitize::nalgebra::{Isometry3, Vector3};
use implicitize::ndarray::Array3;
use implicitize::{Model, NurbsSurface, Solid};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub type Vector = Vector3<f64>;

pub const NAMES: [&str; 4] = ["bracket", "hollow-block", "spinning-top", "trolley"];

pub fn path(name: &str) -> String {
    format!("{}/datasets/solids/{name}", env!("CARGO_MANIFEST_DIR"))
}

pub fn step(name: &str) -> Solid {
    Solid::read(path(&format!("{name}.step"))).unwrap()
}

pub fn rng() -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(7)
}

pub fn shake(rng: &mut impl Rng) -> Vector {
    Vector::from_fn(|_, _| rng.random_range(-1.0..1.0))
}

/// Points of a solid's box, and a little beyond.
pub fn spread(solid: &Solid, count: usize) -> Vec<Vector> {
    let ([low, high], rng) = (solid.bounds().map(Vector::from), &mut rng());
    let point = |_| (low + high) / 2.0 + shake(rng).component_mul(&(high - low)) * 0.6;
    (0..count).map(point).collect()
}

/// Points of its faces, most of them on edges and vertices, where nearest points crowd.
pub fn feet(solid: &Solid, count: usize) -> Vec<Vector> {
    let (foot, rng) = (
        |point| Vector::from(solid.nearest(point).unwrap().point),
        &mut rng(),
    );
    let again = |point| foot(foot(point) + shake(rng) * 0.08 * solid.size());
    spread(solid, count).into_iter().map(again).collect()
}

/// A STEP file whose one part is placed by each motion, in an assembly whose unit is `prefix`
/// metres.
pub fn placed(name: &str, motions: &[Isometry3<f64>], prefix: &str) -> String {
    let mut added = format!(
        "#9000=REPRESENTATION_MAP(#11,#10);\n\
         #9001=(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT({prefix},.METRE.));\n\
         #9002=(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT((#9001)) REPRESENTATION_CONTEXT('',''));\n"
    );
    let (mut items, listed) = (Vec::new(), |v: Vector| {
        format!("'',({:.17e},{:.17e},{:.17e})", v.x, v.y, v.z)
    });
    for (id, motion) in (10_000..).step_by(5).zip(motions) {
        let [origin, z, x] = [
            motion.translation.vector,
            motion * Vector::z(),
            motion * Vector::x(),
        ]
        .map(listed);
        let [b, c, d, e] = [1, 2, 3, 4].map(|step| id + step);
        added += &format!(
            "#{id}=CARTESIAN_POINT({origin});#{b}=DIRECTION({z});#{c}=DIRECTION({x});\n\
             #{d}=AXIS2_PLACEMENT_3D('',#{id},#{b},#{c});#{e}=MAPPED_ITEM('',#9000,#{d});\n"
        );
        items.push(format!("#{e}"));
    }
    added += &format!(
        "#9003=SHAPE_REPRESENTATION('',({}),#9002);\n",
        items.join(",")
    );
    let text = std::fs::read_to_string(path(&format!("{name}.step"))).unwrap();
    let text = text.replace("(#4,#10)", "(#4,#9003)");
    let (head, tail) = text.rsplit_once("ENDSEC;").unwrap();
    format!("{head}{added}ENDSEC;{tail}")
}

/// The six bicubic sides of the cube from -1 to 1, each bulging outwards, and then moved.
pub fn cushion_sides(bulge: f64, motion: Isometry3<f64>) -> Vec<NurbsSurface> {
    let side = |index: usize| {
        let (axis, sign) = (index / 2, [-1.0, 1.0][index % 2]);
        let net = Array3::from_shape_fn((4, 4, 3), |(i, j, k)| {
            let mut point = Vector::zeros();
            point[axis] = sign * (1.0 + bulge * (i * (3 - i) * j * (3 - j)) as f64 / 4.0);
            point[(axis + 1) % 3] = i as f64 / 1.5 - 1.0;
            point[(axis + 2) % 3] = j as f64 / 1.5 - 1.0;
            motion.transform_point(&point.into())[k]
        });
        NurbsSurface::bezier(net.view(), None).unwrap()
    };
    (0..6).map(side).collect()
}

pub fn sewn(surfaces: impl IntoIterator<Item = NurbsSurface>) -> Solid {
    Solid::from_model(&surfaces.into_iter().collect::<Model>()).unwrap()
}

pub fn cushion(bulge: f64) -> Solid {
    sewn(cushion_sides(bulge, Isometry3::identity()))
}

pub fn motion() -> Isometry3<f64> {
    Isometry3::new(Vector::new(400.0, -70.0, 15.0), Vector::new(0.4, -1.1, 0.7))
}

/// A blade of length 2 with a closed cubic section, which is sharp at the back and round at the
/// front. Its ends are ruled across the thickness.
pub fn blade(thickness: f64) -> Solid {
    let section = [
        [1.0, 0.0],
        [-0.3, 2.0 * thickness],
        [-0.3, -2.0 * thickness],
        [1.0, 0.0],
    ];
    let point = |i: usize, z: f64| [section[i][0], section[i][1], z];
    let skin = Array3::from_shape_fn((4, 2, 3), |(i, j, k)| point(i, 2.0 * j as f64)[k]);
    // The first half of the section, by de Casteljau's algorithm, and its mirror image.
    let half = [
        [1.0, 0.0],
        [0.35, thickness],
        [0.025, thickness / 2.0],
        [0.025, 0.0],
    ];
    let end = |z: f64| {
        Array3::from_shape_fn((4, 2, 3), |(i, j, k)| {
            [half[i][0], half[i][1] * [1.0, -1.0][j], z][k]
        })
    };
    sewn([skin, end(0.0), end(2.0)].map(|net| NurbsSurface::bezier(net.view(), None).unwrap()))
}
