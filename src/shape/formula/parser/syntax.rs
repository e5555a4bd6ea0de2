//! Tokens to a tree.
//!
//! Powers bind tightest and to the right, then signs, then products and quotients from left to right,
//! written or implied. Outside brackets, a line feed after a complete formula ends it.

use std::collections::BTreeSet;

use num_rational::BigRational;

use super::tokens::{Token, tokens};
use super::{Fault, Parsed};
use crate::error::Error;

/// The deepest nesting of brackets, powers and functions.
const MAX_DEPTH: usize = 256;

const FUNCTIONS: [&str; 16] = [
    "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch",
    "exp", "log", "sqrt", "cbrt",
];

/// Two-argument spellings of a quotient or a power.
const OPERATORS: [&str; 6] = ["frac", "dfrac", "rational", "fraction", "pow", "power"];

pub(super) struct Node {
    pub at: usize,
    pub kind: Kind,
}

pub(super) enum Kind {
    Number(BigRational),
    Pi,
    Name(String),
    /// Each term, and whether it is subtracted.
    Sum(Vec<(Node, bool)>),
    /// Each factor, and whether it divides.
    Product(Vec<(Node, bool)>),
    Power(Box<[Node; 2]>),
    Call(&'static str, Box<Node>),
    List(Vec<Formula>),
}

pub(super) struct Formula {
    pub name: Option<String>,
    pub value: Node,
}

impl Node {
    pub fn collect_names<'a>(&'a self, names: &mut BTreeSet<&'a str>) {
        match &self.kind {
            Kind::Number(_) | Kind::Pi | Kind::List(_) => {}
            Kind::Name(name) => drop(names.insert(name)),
            Kind::Sum(parts) | Kind::Product(parts) => {
                parts.iter().for_each(|(part, _)| part.collect_names(names))
            }
            Kind::Power(parts) => parts.iter().for_each(|part| part.collect_names(names)),
            Kind::Call(_, argument) => argument.collect_names(names),
        }
    }
}

/// The function that a name stands for, in any letter case.
fn function(name: &str) -> Option<&'static str> {
    let alias = [("ln", "log"), ("√", "sqrt"), ("cosec", "csc")]
        .into_iter()
        .find(|(alias, _)| name.eq_ignore_ascii_case(alias));
    alias.map(|(_, name)| name).or(FUNCTIONS
        .into_iter()
        .chain(OPERATORS)
        .find(|known| name.eq_ignore_ascii_case(known)))
}

fn closer(token: &Token) -> Option<char> {
    ['(', '[', '{', '<']
        .into_iter()
        .zip([')', ']', '}', '>'])
        .find(|&(open, _)| *token == Token::Symbol(open))
        .map(|(_, close)| close)
}

struct Parser {
    tokens: Vec<(Token, usize)>,
    next: usize,
    depth: usize,
    brackets: usize,
    /// The names that stand somewhere without a bracket after them, and so are not functions.
    bare: BTreeSet<String>,
}

impl Parser {
    fn new(text: &str, start: usize) -> Parsed<Self> {
        let tokens = tokens(text, start)?;
        let bare = tokens.windows(2).filter_map(|pair| match &pair[0].0 {
            Token::Name(name) if closer(&pair[1].0).is_none() => Some(name.as_str()),
            _ => None,
        });
        let bare = bare
            .collect::<BTreeSet<_>>()
            .into_iter()
            .map(String::from)
            .collect();
        Ok(Self {
            tokens,
            next: 0,
            depth: 0,
            brackets: 0,
            bare,
        })
    }

    fn skip_lines(&mut self) {
        while self.tokens[self.next].0 == Token::Symbol('\n') {
            self.next += 1;
        }
    }

    fn peek(&mut self) -> &Token {
        if self.brackets > 0 {
            self.skip_lines();
        }
        &self.tokens[self.next].0
    }

    fn at(&self) -> usize {
        self.tokens[self.next].1
    }

    fn take(&mut self, options: &str) -> Option<char> {
        let &Token::Symbol(symbol) = self.peek() else {
            return None;
        };
        options
            .contains(symbol)
            .then(|| self.next += 1)
            .map(|()| symbol)
    }

    fn unexpected(&self, wanted: &str) -> Fault {
        let found = match &self.tokens[self.next].0 {
            Token::Number(_) => "a number".into(),
            Token::Name(name) => format!("'{name}'"),
            Token::Symbol(symbol) => format!("{symbol:?}"),
            Token::End => "the end".into(),
        };
        Fault::input(self.at(), format!("expected {wanted}, but found {found}"))
    }

    /// Passes over `x =`, `x(s, t) =` or `(x, y) =`, and returns the coordinates' names.
    fn label(&mut self) -> Vec<String> {
        self.peek();
        let rest = &self.tokens[self.next..];
        let named = usize::from(matches!(rest[0].0, Token::Name(_)));
        let mut end = named;
        if closer(&rest[named].0).is_some() {
            end += 2 + rest[named + 1..]
                .iter()
                .take_while(|(token, _)| matches!(token, Token::Name(_) | Token::Symbol(',')))
                .count();
        }
        if end == 0
            || rest
                .get(end)
                .is_none_or(|(token, _)| *token != Token::Symbol('='))
        {
            return Vec::new();
        }
        let name = |(token, _): &(Token, usize)| {
            if let Token::Name(name) = token {
                Some(name.clone())
            } else {
                None
            }
        };
        let names = rest[..if named == 1 { 1 } else { end }]
            .iter()
            .filter_map(name)
            .collect();
        self.next += end + 1;
        names
    }

    /// One formula, or the formulas of one list.
    fn item(&mut self, into: &mut Vec<Formula>) -> Parsed<()> {
        let (mut names, value) = (self.label(), self.sum()?);
        match value.kind {
            Kind::List(mut items) if names.len() <= 1 || names.len() == items.len() => {
                if names.len() > 1 {
                    items
                        .iter_mut()
                        .zip(names)
                        .for_each(|(item, name)| item.name = Some(name));
                }
                into.extend(items);
            }
            _ if names.len() > 1 => {
                return Err(Fault::input(
                    value.at,
                    format!("expected a list of {} formulas", names.len()),
                ));
            }
            _ => into.push(Formula {
                name: names.pop(),
                value,
            }),
        }
        Ok(())
    }

    fn sum(&mut self) -> Parsed<Node> {
        let mut terms = vec![(self.product()?, false)];
        while let Some(sign) = self.take("+-") {
            terms.push((self.product()?, sign == '-'));
        }
        Ok(chain(terms, Kind::Sum))
    }

    fn product(&mut self) -> Parsed<Node> {
        let mut factors = vec![(self.signed()?, false)];
        loop {
            let operator = self.take("*/");
            let after_bracket =
                matches!(self.tokens[self.next - 1].0, Token::Symbol(')' | ']' | '}'));
            let implied = match self.peek() {
                Token::Name(_) => true,
                Token::Number(_) => after_bracket,
                token => closer(token).is_some_and(|close| close != '>'),
            };
            if operator.is_none() && !implied {
                return Ok(chain(factors, Kind::Product));
            }
            factors.push((self.signed()?, operator == Some('/')));
        }
    }

    fn signed(&mut self) -> Parsed<Node> {
        self.skip_lines();
        let (at, mut negative) = (self.at(), false);
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(Fault {
                at,
                error: Error::limit("the nesting", format!("{MAX_DEPTH} levels")),
            });
        }
        while let Some(sign) = self.take("+-") {
            negative ^= sign == '-';
        }
        let mut node = self.atom()?;
        if self.take("^").is_some() {
            node = Node {
                at: self.tokens[self.next - 1].1,
                kind: Kind::Power(Box::new([node, self.signed()?])),
            };
        }
        self.depth -= 1;
        Ok(if negative {
            Node {
                at,
                kind: Kind::Sum(vec![(node, true)]),
            }
        } else {
            node
        })
    }

    fn atom(&mut self) -> Parsed<Node> {
        let (token, at) = (self.peek().clone(), self.at());
        if let Some(close) = closer(&token) {
            return self.group(close);
        }
        let kind = match token {
            Token::Number(value) => Kind::Number(value),
            Token::Name(name) if name.eq_ignore_ascii_case("pi") => Kind::Pi,
            // SymPy's column of formulas.
            Token::Name(name)
                if name == "Matrix" && closer(&self.tokens[self.next + 1].0).is_some() =>
            {
                self.next += 1;
                return self.atom();
            }
            Token::Name(name) => match function(&name) {
                Some(known) => return self.call(known),
                None if self.looks_like_call(&name) => {
                    let hint = format!(
                        "the functions are {}; for a product, write '*'",
                        FUNCTIONS.join(", ")
                    );
                    return Err(Fault::input(
                        at,
                        format!("unknown function '{name}' ({hint})"),
                    ));
                }
                None => Kind::Name(name),
            },
            _ => return Err(self.unexpected("a number, a name or '('")),
        };
        self.next += 1;
        Ok(Node { at, kind })
    }

    /// `gamma(t)` and `f(t)` are calls; `s(1 + t)` and `t(t - 1)` are products.
    fn looks_like_call(&self, name: &str) -> bool {
        let after: Vec<_> = self.tokens[self.next + 1..]
            .iter()
            .take(3)
            .map(|(token, _)| token)
            .collect();
        let is_word = name.chars().filter(|c| c.is_alphabetic()).count() > 1;
        !self.bare.contains(name)
            && (is_word || matches!(after[..], [_, Token::Name(_), Token::Symbol(')' | ']')]))
    }

    fn group(&mut self, close: char) -> Parsed<Node> {
        let (open, at) = self.tokens[self.next].clone();
        self.next += 1;
        self.brackets += 1;
        let mut items = Vec::new();
        loop {
            self.item(&mut items)?;
            let comma = self.take(",;");
            if self.take(close.encode_utf8(&mut [0; 4])).is_some() {
                break;
            }
            match (comma, self.peek(), &open) {
                (_, Token::End, Token::Symbol(open)) => {
                    return Err(Fault::input(at, format!("this '{open}' is never closed")));
                }
                (None, Token::Symbol(':'), _) => {
                    return Err(Fault::input(
                        self.at(),
                        "homogeneous coordinates are not read; divide by one of them",
                    ));
                }
                (None, ..) => return Err(self.unexpected(&format!("an operator or '{close}'"))),
                _ => {}
            }
        }
        self.brackets -= 1;
        Ok(if matches!(items[..], [Formula { name: None, .. }]) {
            items.remove(0).value
        } else {
            Node {
                at,
                kind: Kind::List(items),
            }
        })
    }

    /// `sin(t)`, `sin^2(t)`, `sin 2t`, `Rational(1, 2)`, `\frac{1}{2}` or `\sqrt[3]{2}`.
    fn call(&mut self, name: &'static str) -> Parsed<Node> {
        let at = self.at();
        self.next += 1;
        self.depth += 1;
        let exponent = self.take("^").map(|_| self.signed()).transpose()?;
        if exponent
            .as_ref()
            .is_some_and(|e| !matches!(&e.kind, Kind::Number(n) if *n.numer() > 0.into()))
        {
            return Err(Fault::input(
                at,
                format!(
                    "a power of '{name}' itself must be a positive number; inverse functions are not algebraic"
                ),
            ));
        }
        let in_square_brackets = *self.peek() == Token::Symbol('[');
        let argument = match closer(self.peek()) {
            Some(close) => self.group(close)?,
            None => {
                let mut factors = vec![(self.signed()?, false)];
                while name != "sqrt"
                    && matches!(self.peek(), Token::Name(next) if function(next).is_none())
                {
                    factors.push((self.signed()?, false));
                }
                chain(factors, Kind::Product)
            }
        };
        let kind = if OPERATORS.contains(&name) {
            let pair = match argument.kind {
                Kind::List(items) => items.into_iter().map(|item| item.value).collect(),
                _ if *self.peek() == Token::Symbol('{') => vec![argument, self.group('}')?],
                _ => Vec::new(),
            };
            let [first, second]: [Node; 2] = pair
                .try_into()
                .map_err(|_| Fault::input(at, format!("'{name}' takes two arguments")))?;
            if name.starts_with("pow") {
                Kind::Power(Box::new([first, second]))
            } else {
                Kind::Product(vec![(first, false), (second, true)])
            }
        } else if name == "sqrt" && in_square_brackets && *self.peek() == Token::Symbol('{') {
            let one = Node {
                at,
                kind: Kind::Number(BigRational::from_integer(1.into())),
            };
            let reciprocal = Node {
                at,
                kind: Kind::Product(vec![(one, false), (argument, true)]),
            };
            Kind::Power(Box::new([self.group('}')?, reciprocal]))
        } else {
            Kind::Call(name, Box::new(argument))
        };
        self.depth -= 1;
        let node = Node { at, kind };
        Ok(match exponent {
            Some(exponent) => Node {
                at,
                kind: Kind::Power(Box::new([node, exponent])),
            },
            None => node,
        })
    }
}

fn chain(mut parts: Vec<(Node, bool)>, kind: fn(Vec<(Node, bool)>) -> Kind) -> Node {
    if parts.len() == 1 {
        parts.remove(0).0
    } else {
        Node {
            at: parts[0].0.at,
            kind: kind(parts),
        }
    }
}

/// The formulas in `text[start..]`, separated by commas, semicolons or lines.
pub(super) fn formulas(text: &str, start: usize) -> Parsed<Vec<Formula>> {
    let (mut parser, mut found) = (Parser::new(text, start)?, Vec::new());
    loop {
        while parser.take(",;:\n").is_some() {}
        if *parser.peek() == Token::End {
            return Ok(found);
        }
        parser.item(&mut found)?;
        if !matches!(
            parser.peek(),
            Token::End | Token::Symbol(',' | ';' | ':' | '\n')
        ) {
            return Err(parser.unexpected("an operator"));
        }
    }
}

/// One expression, or the left side of an equation minus the right.
pub(super) fn equation(text: &str) -> Parsed<Node> {
    let mut parser = Parser::new(text, 0)?;
    parser.brackets = 1;
    let mut sides = vec![(parser.sum()?, false)];
    if parser.take("=").is_some() {
        sides.push((parser.sum()?, true));
    }
    parser.take(";:");
    if *parser.peek() == Token::End {
        Ok(chain(sides, Kind::Sum))
    } else {
        Err(parser.unexpected("an operator"))
    }
}
