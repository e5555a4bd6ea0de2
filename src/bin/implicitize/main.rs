//! The command line: arguments in, text out.

mod analyze;
mod approximate;
mod equation;
mod formulas;
mod intersect;
mod invert;
mod matrix;
mod model;
mod plot;
mod session;
mod support;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use session::{Failure, Session};

/// Turns parametric curves and surfaces into implicit equations.
#[derive(Parser)]
#[command(version, propagate_version = true, after_help = EXIT_CODES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    session: Session,
}

const EXIT_CODES: &str = "Exit codes: 0 an answer, 1 there is no such answer, 2 wrong input, 3 past a limit.";

#[derive(Subcommand)]
enum Command {
    /// Find the implicit equation of a curve, surface or hypersurface
    #[command(after_help = "Example:\n  implicitize equation '3*t^2/(t^3+1)' '3*t/(t^3+1)'")]
    Equation(equation::Arguments),
    /// Show which monomials can occur in the equation, by each predictor
    #[command(after_help = "Example:\n  implicitize support '3*t^2/(t^3+1)' '3*t/(t^3+1)'")]
    Support(support::Arguments),
    /// Find the dimension, the degree, the map degree, the base points and their seam curves
    #[command(
        after_help = "Example:\n  implicitize analyze '(s^2-1-t^2)/(s^2+1+t^2)' '2*s/(s^2+1+t^2)' '2*s*t/(s^2+1+t^2)'"
    )]
    Analyze(analyze::Arguments),
    /// Turn the surfaces of a CAD file into low-degree implicit pieces with proven distance bounds
    #[command(after_help = "Example:\n  implicitize approximate --tolerance 0.01mm part.step")]
    Approximate(approximate::Arguments),
    /// Find a matrix whose rank drops on the shape
    #[command(after_help = "Example:\n  implicitize matrix t t^2 t^3")]
    Matrix(matrix::Arguments),
    /// Find the parameters of a point
    #[command(after_help = "Example:\n  implicitize invert --point=0,0 't^2-1' 't^3-t'")]
    Invert(invert::Arguments),
    /// Find where rays hit a model
    #[command(after_help = "Example:\n  implicitize intersect --rays rays.txt part.step")]
    Intersect(intersect::Arguments),
    /// Draw a curve as SVG, or a surface or a model as PNG
    #[command(after_help = "Example:\n  implicitize plot --output folium.svg '3*t^2/(t^3+1)' '3*t/(t^3+1)'")]
    Plot(plot::Arguments),
}

fn run(Arguments { command, session }: Arguments) -> Result<(), Failure> {
    session.start()?;
    match command {
        Command::Equation(arguments) => equation::run(&arguments, &session),
        Command::Support(arguments) => support::run(&arguments, &session),
        Command::Approximate(arguments) => approximate::run(&arguments, &session),
        Command::Matrix(arguments) => matrix::run(&arguments, &session),
        Command::Invert(arguments) => invert::run(&arguments, &session),
        Command::Intersect(arguments) => intersect::run(&arguments, &session),
        Command::Plot(arguments) => plot::run(&arguments, &session),
        Command::Analyze(arguments) => analyze::run(&arguments, &session),
    }
}

fn main() -> ExitCode {
    let arguments = formulas::shield_minus_signs(&Arguments::command(), std::env::args_os());
    match run(Arguments::parse_from(arguments)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure { code, message }) => {
            eprintln!("error: {message}");
            ExitCode::from(code)
        }
    }
}
