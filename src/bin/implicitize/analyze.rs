//! `implicitize analyze`.

use std::io::{Result as Written, Write};

use implicitize::Polynomial;
use implicitize::analysis::{Analysis, BasePoint, Generator, Reading, SeamCurve};
use implicitize::num_bigint::BigInt;

use crate::formulas::Formulas;
use crate::session::{Failure, Session};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    formulas: Formulas,
}

fn homogeneous(coordinates: &[Polynomial<BigInt>]) -> String {
    format!(
        "({})",
        coordinates
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
            .join(" : ")
    )
}

/// What `a` is, unless everything is rational.
fn meaning(
    Generator {
        minimal_polynomial,
        approximation: [re, im],
        ..
    }: &Generator,
) -> String {
    let value = match (*re == 0.0, *im == 0.0) {
        (_, true) => format!("{re:?}"),
        (true, false) => format!("{im:?}i"),
        (false, false) => format!(
            "{re:?} {} {:?}i",
            if *im < 0.0 { '-' } else { '+' },
            im.abs()
        ),
    };
    if minimal_polynomial.degree() == 1 {
        String::new()
    } else {
        format!(" where {minimal_polynomial} = 0, a ~ {value}")
    }
}

fn write_point(out: &mut dyn Write, point: &BasePoint) -> Written<()> {
    let factors = point
        .coordinates
        .chunks(if point.reading == Reading::Tensor {
            2
        } else {
            3
        });
    let place = factors.map(homogeneous).collect::<Vec<_>>().join(", ");
    let infinite = if point.at_infinity {
        " at infinity"
    } else {
        ""
    };
    let (
        meaning,
        BasePoint {
            order,
            multiplicity,
            ..
        },
    ) = (meaning(&point.generator), point);
    writeln!(
        out,
        "  {place}{infinite}{meaning}: order {order}, multiplicity {multiplicity}"
    )
}

fn write_curve(out: &mut dyn Write, curve: &SeamCurve) -> Written<()> {
    let text = match &curve.formulas {
        Some(formulas) => format!("({})", formulas.join(", ")),
        None => format!("{} at infinity", homogeneous(&curve.forms)),
    };
    writeln!(out, "    seam curve {text}{}", meaning(&curve.generator))
}

fn write_analysis(out: &mut dyn Write, analysis: &Analysis) -> Written<()> {
    let map_degree = match analysis.map_degree {
        None => "none: there are more parameters than dimensions".into(),
        Some(1) => "1 (faithful)".into(),
        Some(count) => format!("{count} (not faithful)"),
    };
    writeln!(
        out,
        "dimension   {}\ndegree      {}\nmap degree  {map_degree}",
        analysis.dimension, analysis.degree
    )?;
    let (Some(points), Some(curves), [s, t]) = (
        &analysis.base_points,
        &analysis.seam_curves,
        &analysis.parameters[..],
    ) else {
        return writeln!(
            out,
            "base points and seam curves are omitted: {}",
            analysis.omitted.as_deref().unwrap_or_default()
        );
    };
    let readings = [
        (
            Reading::Triangular,
            format!("triangular reading ({s} : {t} : 1)"),
        ),
        (
            Reading::Tensor,
            format!("tensor reading ({s} : 1), ({t} : 1)"),
        ),
    ];
    for (reading, title) in readings {
        let listed = points
            .iter()
            .enumerate()
            .filter(|(_, point)| point.reading == reading);
        match listed
            .clone()
            .map(|(_, point)| point.multiplicity)
            .sum::<u64>()
        {
            0 => writeln!(out, "\nno base points in the {title}")?,
            total => writeln!(
                out,
                "\nbase points in the {title}, of total multiplicity {total}"
            )?,
        }
        for (index, point) in listed {
            write_point(out, point)?;
            curves
                .iter()
                .filter(|curve| curve.base_point == index)
                .try_for_each(|curve| write_curve(out, curve))?;
        }
    }
    Ok(())
}

pub fn run(Arguments { formulas }: &Arguments, session: &Session) -> Result<(), Failure> {
    let analysis = formulas
        .read(session)?
        .analyze(&formulas.options(session))?;
    session.print(&analysis, |out| write_analysis(out, &analysis))
}
