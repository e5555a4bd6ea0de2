//! Read a CAD file, approximate it, classify points, cast a ray, and save the result.
//!
//!     cargo run --release --example cad_pipeline -- [MODEL]

use implicitize::nalgebra::Vector3;
use implicitize::{Approximation, Model, Ray};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = Model::read(
        std::env::args()
            .nth(1)
            .as_deref()
            .unwrap_or("datasets/models/blade.step"),
    )?;
    let tolerance = 1e-5 * model.size();
    let implicit = model.approximate(tolerance)?;
    let worst = implicit
        .pieces()
        .map(|piece| piece.bound())
        .fold(0.0, f64::max);
    println!(
        "{} pieces, each proven within {worst:.2e} {}",
        implicit.pieces().count(),
        implicit.unit().unwrap_or("")
    );

    // A point of the first bounded surface, and the normal there.
    let surface = model
        .ids()
        .find_map(|id| model.surface(id))
        .ok_or("the model has no bounded surface")?;
    let [u, v] = surface.domain().map(|[low, high]| 0.7 * low + 0.3 * high);
    let point = Vector3::from(surface.point(u, v)?);
    let normal =
        Vector3::from(implicit.locate(point).ok_or("the model is empty")?.gradient).normalize();
    for offset in [5.0, 0.0, -5.0] {
        println!(
            "{offset:2} tolerances along the normal: {:?}",
            implicit.side(point + normal * offset * tolerance)
        );
    }

    for hit in implicit.intersect(&Ray::new(point + normal * model.size(), -normal)?) {
        println!(
            "the ray hits shape {} at distance {:.6}, parameters {:.4?}",
            hit.id, hit.distance, hit.parameters
        );
    }

    let saved = serde_json::to_string(&implicit)?;
    let loaded: Approximation = serde_json::from_str(&saved)?;
    println!(
        "{} bytes of JSON; loads back unchanged: {}",
        saved.len(),
        loaded == implicit
    );
    Ok(())
}
