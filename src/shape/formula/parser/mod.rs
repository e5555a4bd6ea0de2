//! Formulas as people type and paste them: text to tokens, to a tree, to rational functions.

mod expand;
mod expander;
mod functions;
mod generator;
mod syntax;
mod tokens;

use std::path::Path;
use std::str::FromStr;

use num_bigint::BigInt;

use crate::algebra::float::double::Double;
use crate::algebra::named::Polynomial;
use crate::algebra::sparse::Poly;
use crate::error::{Error, Result};
use crate::shape::{Fraction, MAX_COORDINATES, Parametrization, Substitution, coordinate_names};
use crate::text;
use syntax::{Formula, Kind, Node};

/// The longest text, in bytes.
const MAX_LENGTH: usize = 1 << 25;

/// A failure at a byte offset of the text.
struct Fault {
    at: usize,
    error: Error,
}

type Parsed<T> = std::result::Result<T, Fault>;

impl Fault {
    fn input(at: usize, message: impl std::fmt::Display) -> Self {
        Self {
            at,
            error: Error::input(message),
        }
    }

    /// The error, with the line quoted and a caret under the place.
    fn locate(self, text: &str) -> Error {
        const CONTEXT: usize = 40;
        let (before, after) = text.split_at(self.at.min(text.len()));
        let start: Vec<_> = before.rsplit('\n').next().unwrap_or("").chars().collect();
        let rest = after.chars().take_while(|&c| c != '\n').take(CONTEXT);
        let shown = &start[start.len().saturating_sub(CONTEXT)..];
        let quote: String = shown
            .iter()
            .copied()
            .chain(rest)
            .map(|c| if c.is_control() { ' ' } else { c })
            .collect();
        let (line, column) = (before.matches('\n').count() + 1, start.len() + 1);
        self.error
            .with_position(line, Some(column))
            .at(format_args!("line {line}, column {column}"))
            .and(format!("\n    {quote}\n    {}^", " ".repeat(shown.len())))
    }
}

/// Orders names alphabetically, with `t2` before `t10`.
fn natural(name: &str) -> (String, usize, String) {
    (
        name.trim_end_matches(|c: char| c.is_ascii_digit()).into(),
        name.len(),
        name.into(),
    )
}

fn free_names<'a>(nodes: impl IntoIterator<Item = &'a Node>) -> Result<Vec<String>> {
    let mut names = std::collections::BTreeSet::new();
    nodes
        .into_iter()
        .for_each(|node| node.collect_names(&mut names));
    if names.len() > MAX_COORDINATES {
        return Err(Error::limit("the number of names", MAX_COORDINATES));
    }
    let mut names: Vec<String> = names.into_iter().map(String::from).collect();
    names.sort_by_cached_key(|name| natural(name));
    Ok(names)
}

fn build(text: &str, mut formulas: Vec<Formula>, constants: &[&str]) -> Result<Parametrization> {
    if formulas.is_empty() {
        return Err(Error::input("there is no formula"));
    }
    if formulas.len() + constants.len() > MAX_COORDINATES {
        return Err(Error::limit("the number of coordinates", MAX_COORDINATES));
    }
    let used = free_names(formulas.iter().map(|formula| &formula.value))?;
    let mut parameters: Vec<_> = used
        .iter()
        .filter(|name| !constants.contains(&name.as_str()))
        .cloned()
        .collect();
    let defaults = coordinate_names(formulas.len(), &used);
    let mut coordinates: Vec<String> = Vec::new();
    for (formula, default) in formulas.iter().zip(defaults) {
        let name = formula.name.clone().unwrap_or(default);
        if coordinates.contains(&name) || used.contains(&name) {
            let message =
                format!("'{name}' names a coordinate, and also another coordinate or a parameter");
            return Err(Fault::input(formula.value.at, message).locate(text));
        }
        coordinates.push(name);
    }
    // A symbolic constant is one more parameter, and one more coordinate that equals it.
    for &constant in constants {
        if !used.iter().any(|name| name == constant) {
            let names = used.join(", ");
            return Err(Error::input(format!(
                "the constant '{constant}' is not among the formulas' names: {names}"
            )));
        }
        if parameters.iter().any(|name| name == constant) {
            return Err(Error::input(format!(
                "the constant '{constant}' is listed twice"
            )));
        }
        parameters.push(constant.into());
        coordinates.push(constant.into());
        formulas.push(Formula {
            name: None,
            value: Node {
                at: 0,
                kind: Kind::Name(constant.into()),
            },
        });
    }
    let nodes: Vec<_> = formulas.iter().map(|formula| &formula.value).collect();
    let expanded = expand::expand(&nodes, &parameters).map_err(|fault| fault.locate(text))?;
    Parametrization::new(
        coordinates,
        parameters,
        expanded.substitutions,
        expanded.constants,
        &expanded.fractions,
    )
}

fn check_length(text: &str) -> Result<()> {
    if text.len() > MAX_LENGTH {
        Err(Error::limit(
            "the length of the text",
            format!("{MAX_LENGTH} bytes"),
        ))
    } else {
        Ok(())
    }
}

impl Parametrization {
    /// Parses one formula for each coordinate. A string may also hold a list, or several lines.
    ///
    /// The names in `constants` stay symbolic: they become further variables of the equation.
    ///
    /// ```
    /// use implicitize::Parametrization;
    ///
    /// let circle = Parametrization::from_formulas(&["r*cos(t)", "r*sin(t)"], &["r"])?;
    /// assert_eq!(circle.implicitize_exact()?.to_string(), "x^2 + y^2 - r^2 = 0");
    /// # Ok::<(), implicitize::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text is not understood or is past a limit. The message shows the place; each string starts
    /// a new line.
    pub fn from_formulas(formulas: &[impl AsRef<str>], constants: &[&str]) -> Result<Self> {
        let (mut text, mut parsed) = (String::new(), Vec::new());
        for formula in formulas {
            let start = text.len();
            text.push_str(formula.as_ref());
            check_length(&text)?;
            let found = syntax::formulas(&text, start).map_err(|fault| fault.locate(&text))?;
            if found.is_empty() && formulas.len() > 1 {
                return Err(Fault::input(start, "this formula is empty").locate(&text));
            }
            parsed.extend(found);
            text.push('\n');
        }
        build(&text, parsed, constants)
    }

    /// Parses the contents of a file of formulas, one to a line, in any common encoding.
    ///
    /// # Errors
    /// As for [`Parametrization::from_formulas`].
    pub fn from_bytes(bytes: &[u8], constants: &[&str]) -> Result<Self> {
        Self::from_formulas(&[text::decode(bytes)], constants)
    }

    /// Reads a file of formulas, one to a line.
    ///
    /// # Errors
    /// If the file cannot be read, and as for [`Parametrization::from_formulas`].
    pub fn read(path: impl AsRef<Path>, constants: &[&str]) -> Result<Self> {
        Self::from_bytes(&text::read(path.as_ref())?, constants)
            .map_err(|error| error.in_file(path.as_ref()))
    }
}

impl FromStr for Parametrization {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::from_formulas(&[text], &[])
    }
}

/// A polynomial, or the difference of an equation's sides, as an integer polynomial and a denominator.
/// The variables are in the order `x, y, z, w`, and then alphabetical.
fn parse_equation(text: &str) -> Result<(Polynomial<BigInt>, BigInt)> {
    check_length(text)?;
    let node = syntax::equation(text).map_err(|fault| fault.locate(text))?;
    let mut names = free_names([&node])?;
    names.sort_by_key(|name| {
        ["x", "y", "z", "w"]
            .iter()
            .position(|axis| axis == name)
            .unwrap_or(usize::MAX)
    });
    let expanded = expand::expand(&[&node], &names).map_err(|fault| fault.locate(text))?;
    let Fraction {
        numerator,
        denominator,
    } = expanded.fractions[0].lowest_terms();
    let place = |name: usize| {
        expanded
            .substitutions
            .iter()
            .position(|s| matches!(s, Substitution::Parameter(index) if *index == name))
    };
    let places: Vec<_> = (0..names.len()).map(place).collect();
    if denominator.degree() > 0 || places.iter().flatten().count() < numerator.variables() {
        return Err(Error::input(
            "this is not a polynomial with rational coefficients",
        ));
    }
    let poly = numerator.select(
        &places
            .iter()
            .map(|place| place.unwrap_or(usize::MAX))
            .collect::<Vec<_>>(),
    );
    Ok((
        Polynomial::named(&names, poly),
        denominator.terms()[0].1.clone(),
    ))
}

impl FromStr for Polynomial<BigInt> {
    type Err = Error;

    /// Reads a polynomial or an equation. Fractions are cleared by their least common denominator.
    fn from_str(text: &str) -> Result<Self> {
        Ok(parse_equation(text)?.0)
    }
}

impl FromStr for Polynomial<f64> {
    type Err = Error;

    /// Reads a polynomial or an equation, and rounds each coefficient.
    fn from_str(text: &str) -> Result<Self> {
        let (exact, denominator) = parse_equation(text)?;
        let poly: Poly<f64> = exact.poly.map(|c| Double::from_ratio(c, &denominator).high);
        if poly.terms().len() < exact.terms().len()
            || poly.terms().iter().any(|(_, c)| !c.is_finite())
        {
            return Err(Error::input("a coefficient is outside the range of f64"));
        }
        Ok(Self::named(&exact.variables, poly))
    }
}
