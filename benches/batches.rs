//! The library's half of `benches/python.py`, which starts it: `batches SOLID POINTS.npy FORMULAS`.
//!
//! Each line of standard input names a batch. It is run once, and one of its answers is printed.

use implicitize::{Parametrization, Solid, points_from_bytes};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [solid, points, formulas] = &arguments[..] else {
        println!("benches/python.py runs this");
        return Ok(());
    };
    let solid = Solid::read(solid)?;
    let field = solid.field(0.01)?;
    let points = points_from_bytes(&std::fs::read(points)?, 3)?;
    let equation = formulas.parse::<Parametrization>()?.implicitize()?;
    let (points, last) = (points.view(), points.nrows() - 1);
    for name in std::io::stdin().lines() {
        let answer: f64 = match name?.as_str() {
            "contains" => solid.contains_all(points)?[last].into(),
            "distance" => solid.distances(points)?[last],
            "nearest" => solid.nearest_all(points)?[last].distance,
            "field" => field.values(points)?[last],
            "grid" => solid.grid(64)?.values[[9, 9, 9]].into(),
            "equation" => equation.polynomial().values(points)?[last],
            other => return Err(format!("there is no batch {other}").into()),
        };
        println!("{answer:?}");
    }
    Ok(())
}
