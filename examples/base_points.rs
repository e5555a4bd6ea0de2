//! The exact equation of a surface with base points, on which a plain resultant vanishes.
//!
//!     cargo run --release --example base_points

use implicitize::{Method, Options, Parametrization};

fn main() -> implicitize::Result<()> {
    let sphere: Parametrization =
        "(s^2-1-t^2)/(s^2+1+t^2), 2s/(s^2+1+t^2), 2s t/(s^2+1+t^2)".parse()?;

    // The default route needs no advice.
    let exact = sphere.implicitize_exact()?;
    println!("{exact}, by {}: {}", exact.method(), exact.accuracy());

    // A forced method answers by itself, or says why it cannot.
    for method in [Method::Resultant, Method::Perturbation, Method::Groebner] {
        match sphere.implicitize_exact_with(&Options::new().method(method)) {
            Ok(found) => println!("{method}: {found}"),
            Err(error) => println!("{method}: {error}"),
        }
    }

    let analysis = sphere.analyze(&Options::new())?;
    println!(
        "degree {}, {} base points in the two readings",
        analysis.degree,
        analysis.base_points.iter().flatten().count()
    );
    Ok(())
}
