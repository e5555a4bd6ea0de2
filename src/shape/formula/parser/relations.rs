//! A problem's trees to a [`System`], in which roots of parameters are variables too.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::Posed;
use super::expander::Expander;
use super::generator::{Generator, Role};
use crate::algebra::named::{Polynomial, quotient_text};
use crate::error::Result;
use crate::shape::Fraction;
use crate::shape::formula::system::{Meaning, System, Variable};

/// A fraction as a formula in the variables before it.
fn spelled(fraction: &Fraction, earlier: &[Variable]) -> String {
    let mut names: Vec<_> = earlier
        .iter()
        .map(|variable| variable.name.clone())
        .collect();
    names.resize(fraction.numerator.variables(), String::new());
    let [up, down] = fraction
        .parts()
        .map(|p| Polynomial::<BigInt>::named(&names, p.clone()));
    quotient_text(&up, &down)
}

fn variable(generator: &Generator, earlier: &[Variable]) -> Variable {
    let Generator {
        role,
        argument,
        unit,
        ..
    } = generator;
    let multiple = Fraction {
        numerator: argument.numerator.scaled(unit.numer()),
        denominator: argument.denominator.scaled(unit.denom()),
    };
    let (text, multiple_text) = (spelled(argument, earlier), spelled(&multiple, earlier));
    let (name, meaning) = match *role {
        Role::Pi => ("pi".into(), Meaning::Number),
        Role::HalfTangent => (
            format!("tan(({multiple_text})/2)"),
            Meaning::HalfTangent {
                angle: multiple,
                text: multiple_text,
            },
        ),
        Role::Exponential => (
            format!("exp({multiple_text})"),
            Meaning::Exponential(multiple),
        ),
        Role::Logarithm => (format!("log({text})"), Meaning::Logarithm(argument.clone())),
        Role::Cosine { turns, order } => {
            let (up, down) = if order % 2 == 0 {
                (turns, order / 2)
            } else {
                (2 * turns, order)
            };
            let factor = if up == 1 {
                String::new()
            } else {
                format!("{up}*")
            };
            (
                format!("cos({factor}pi/{down})"),
                Meaning::Cosine { turns, order },
            )
        }
        Role::Root | Role::EitherRoot => {
            let index = unit.denom().to_u32().unwrap_or(u32::MAX);
            // The brackets let a power of the root be written as that of any name.
            let name = match index {
                2 => format!("sqrt({text})"),
                _ if text.chars().all(char::is_alphanumeric) => format!("({text}^(1/{index}))"),
                _ => format!("(({text})^(1/{index}))"),
            };
            (
                name,
                Meaning::Root {
                    radicand: argument.clone(),
                    index,
                    is_principal: *role == Role::Root,
                },
            )
        }
    };
    Variable {
        name,
        meaning,
        is_fixed: generator.is_fixed,
        value: generator.value,
    }
}

impl Posed {
    pub fn system(&self) -> Result<System> {
        let (names, varying) = (self.names(), self.parameters.len());
        let mut expander = Expander::new(&names, Some(varying));
        let nodes: Vec<_> = self.formulas.iter().chain(&self.conditions).collect();
        let values = expander
            .values(&nodes)
            .map_err(|fault| fault.locate(&self.text))?;
        let mut formulas: Vec<_> = values.iter().map(Fraction::lowest_terms).collect();
        let conditions = formulas.split_off(self.formulas.len());

        let named = names.iter().enumerate().map(|(index, name)| {
            let range = self.ranges.iter().find(|(bounded, _)| bounded == name);
            let meaning = Meaning::Name {
                range: range.map(|&(_, range)| range),
            };
            Variable {
                name: name.clone(),
                meaning,
                is_fixed: index >= varying,
                value: None,
            }
        });
        let mut variables: Vec<_> = named.collect();
        for generator in &expander.generators {
            variables.push(variable(generator, &variables));
        }
        Ok(System {
            coordinates: self.coordinates.clone(),
            variables,
            formulas,
            conditions,
        })
    }
}
