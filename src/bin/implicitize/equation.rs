//! `implicitize equation`.

use std::fmt::Display;

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use implicitize::{Columns, Elimination, Equation, Method, Options, Polynomial, Sampling};
use serde::Serialize;

use crate::formulas::Formulas;
use crate::session::{Failure, Session};

#[derive(Clone, Copy, ValueEnum)]
pub enum Notation {
    /// Powers as x^2
    Plain,
    /// Powers as x**2
    Python,
    /// LaTeX mathematics
    Latex,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Samples {
    Automatic,
    Unitary,
    RootsOfUnity,
    Integers,
}

#[derive(Clone, Copy, ValueEnum)]
enum EliminationName {
    /// A graded basis, converted
    Conversion,
    /// An order that ranks by the parameters first
    Block,
    /// The lexicographic order
    Lexicographic,
}

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    formulas: Formulas,
    /// Give integer coefficients
    #[arg(long)]
    exact: bool,
    /// Use this method and no other
    #[arg(long, value_name = "M", ignore_case = true, value_parser = method_names().try_map(|name| name.parse::<Method>()))]
    method: Option<Method>,
    /// How the method groebner eliminates the parameters [default: conversion]
    #[arg(long, value_enum)]
    elimination: Option<EliminationName>,
    /// How to write the equation
    #[arg(long, value_enum, default_value = "plain")]
    notation: Notation,
    #[command(flatten)]
    span: crate::span::Span,
    #[command(flatten)]
    svd: Svd,
}

fn method_names() -> PossibleValuesParser {
    PossibleValuesParser::new(Method::ALL.iter().map(|method| &*method.to_string().leak()))
}

#[derive(Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Choices within the SVD route")]
#[group(conflicts_with = "exact")]
struct Svd {
    /// The values given to the parameters [default: automatic]
    #[arg(long, value_enum)]
    sampling: Option<Samples>,
    /// Real rows for each column [default: 2]
    #[arg(long, value_name = "R")]
    row_ratio: Option<f64>,
    /// Do not scale rows and columns
    #[arg(long)]
    no_equilibration: bool,
    /// Do not refine in double-double
    #[arg(long)]
    no_refinement: bool,
    /// Use the lattice points of the resultant polytope, scaled by this factor
    #[arg(long, value_name = "S", conflicts_with = "monomials")]
    polytope_scale: Option<f64>,
    /// Use these monomials, as JSON exponent lists: [[3,0],[0,3],[1,1]]
    #[arg(long, value_name = "LIST")]
    monomials: Option<String>,
    /// Report every singular value in the JSON
    #[arg(long)]
    full_spectrum: bool,
}

impl Svd {
    fn apply(&self, mut options: Options) -> Result<Options, Failure> {
        if let Some(ratio) = self.row_ratio {
            options = options.row_ratio(ratio);
        }
        if let Some(scale) = self.polytope_scale {
            options = options.columns(Columns::Polytope(scale));
        }
        if let Some(list) = &self.monomials {
            let list = serde_json::from_str(list)
                .map_err(|error| Failure::input(format!("--monomials: {error}")))?;
            options = options.columns(Columns::Given(list));
        }
        let sampling = match self.sampling {
            None | Some(Samples::Automatic) => Sampling::Automatic,
            Some(Samples::Unitary) => Sampling::Unitary,
            Some(Samples::RootsOfUnity) => Sampling::RootsOfUnity,
            Some(Samples::Integers) => Sampling::Integers,
        };
        Ok(options
            .sampling(sampling)
            .equilibrate(!self.no_equilibration)
            .refine(!self.no_refinement)
            .full_spectrum(self.full_spectrum))
    }
}

pub fn run(arguments: &Arguments, session: &Session) -> Result<(), Failure> {
    if arguments.elimination.is_some() && arguments.method != Some(Method::Groebner) {
        return Err(Failure::input("--elimination needs --method groebner"));
    }
    if let Some(method) = arguments
        .method
        .filter(|&method| method != Method::Svd && arguments.svd != Svd::default())
    {
        return Err(Failure::input(format!(
            "the choices within the SVD route do not apply to the method {method}"
        )));
    }
    let mut options = arguments.svd.apply(arguments.formulas.options(session))?;
    options = options.elimination(match arguments.elimination {
        None | Some(EliminationName::Conversion) => Elimination::Conversion,
        Some(EliminationName::Block) => Elimination::Block,
        Some(EliminationName::Lexicographic) => Elimination::Lexicographic,
    });
    if let Some(method) = arguments.method {
        options = options.method(method);
    }
    if arguments.span.is_asked() {
        let form = (arguments.exact, arguments.notation);
        return arguments
            .span
            .run(&arguments.formulas, options, form, session);
    }
    let shape = arguments.formulas.read(session)?;
    let text = (
        arguments.notation,
        &shape.parameters()[..shape.parameters().len() - arguments.formulas.text.constants.len()],
    );
    if arguments.exact {
        print(
            &shape.implicitize_exact_with(&options)?,
            Polynomial::<implicitize::num_bigint::BigInt>::to_latex,
            text,
            session,
        )
    } else {
        print(
            &shape.implicitize_with(&options)?,
            Polynomial::<f64>::to_latex,
            text,
            session,
        )
    }
}

fn print<C>(
    found: &Equation<C>,
    latex: fn(&Polynomial<C>) -> String,
    (notation, parameters): (Notation, &[String]),
    session: &Session,
) -> Result<(), Failure>
where
    Equation<C>: Display + Serialize,
{
    crate::span::warn_of_straying(found.accuracy(), session);
    session.print(found, |out| {
        let polynomial = found.polynomial();
        match notation {
            Notation::Plain => writeln!(out, "{found}")?,
            Notation::Python => writeln!(out, "{found:#}")?,
            Notation::Latex => writeln!(out, "{} = 0", latex(polynomial))?,
        }
        // As comments, so that the whole output reads back as an equation.
        writeln!(
            out,
            "# method: {}, degree: {}, terms: {}, parameters: {}",
            found.method(),
            polynomial.degree(),
            polynomial.terms().len(),
            parameters.join(" ")
        )?;
        writeln!(out, "# {}", found.accuracy())
    })
}
