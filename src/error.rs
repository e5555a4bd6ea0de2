//! The crate's one error type.

use std::fmt::Display;

/// The result of every call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// What kind of failure an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input or the call is wrong.
    Input,
    /// The input is understood, and what was asked for does not exist.
    NoAnswer,
    /// An answer may exist, but this method does not apply or found none.
    Method,
    /// The job is past a stated limit.
    Limit,
    /// The progress callback asked to stop.
    Cancelled,
}

/// A failure, with a message that names the cause and the place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// What kind of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self {
            kind,
            message: message.to_string(),
        }
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn no_answer(message: impl Display) -> Self {
        Self::new(ErrorKind::NoAnswer, message)
    }

    pub(crate) fn method(message: impl Display) -> Self {
        Self::new(ErrorKind::Method, message)
    }

    /// "`what` is past the limit of `value`".
    pub(crate) fn limit(what: impl Display, value: impl Display) -> Self {
        Self::new(
            ErrorKind::Limit,
            format!("{what} is past the limit of {value}"),
        )
    }

    /// An [`Error::limit`] that grows with the limit on monomials.
    pub(crate) fn monomial_limit(what: impl Display, value: impl Display) -> Self {
        Self::limit(what, value).and("; --max-monomials raises it")
    }

    /// The same failure, with `place` in front of the message.
    pub(crate) fn at(self, place: impl Display) -> Self {
        Self::new(self.kind, format!("{place}: {}", self.message))
    }

    /// The same failure, with `more` after the message.
    pub(crate) fn and(self, more: impl Display) -> Self {
        Self::new(self.kind, format!("{}{more}", self.message))
    }
}
