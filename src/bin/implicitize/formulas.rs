//! The arguments of every command that takes formulas.

use std::ffi::OsString;
use std::path::PathBuf;

use implicitize::{Options, Parametrization};

use crate::model::read_bytes;
use crate::session::{Failure, Session};

/// The formulas alone, for a command whose limits are fixed.
#[derive(clap::Args)]
pub struct FormulaText {
    /// One formula for each coordinate, or one list
    #[arg(value_name = "FORMULAS", required_unless_present = "file", conflicts_with = "file")]
    pub formulas: Vec<String>,
    /// Read the formulas from a file, one to a line; - is standard input
    #[arg(long, value_name = "PATH")]
    pub file: Option<PathBuf>,
    /// Keep these names symbolic
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub constants: Vec<String>,
}

impl FormulaText {
    pub fn read(&self) -> Result<Parametrization, Failure> {
        let constants: Vec<_> = self.constants.iter().map(|name| name.trim()).collect();
        Ok(match &self.file {
            None => from_arguments(&self.formulas, &constants)?,
            Some(path) if path.as_os_str() != "-" => Parametrization::read(path, &constants)?,
            Some(_) => Parametrization::from_bytes(&read_bytes("-")?, &constants)?,
        })
    }
}

/// The formulas, and the limit on the work.
#[derive(clap::Args)]
pub struct Formulas {
    #[command(flatten)]
    pub text: FormulaText,
    /// Refuse more work than an equation with this many monomials takes [default: 250000]
    #[arg(long, value_name = "N")]
    pub max_monomials: Option<usize>,
}

impl Formulas {
    pub fn read(&self) -> Result<Parametrization, Failure> {
        self.text.read()
    }

    pub fn options(&self, session: &Session) -> Options {
        session.options().max_monomials(self.max_monomials.unwrap_or(Options::MAX_MONOMIALS))
    }
}

/// Reads formulas that have passed [`shield_minus_signs`].
pub fn from_arguments(formulas: &[String], constants: &[&str]) -> implicitize::Result<Parametrization> {
    Parametrization::from_formulas(&formulas.iter().map(|text| unshielded(text)).collect::<Vec<_>>(), constants)
}

/// An argument as it was typed, so that messages count its columns rightly.
pub fn unshielded(argument: &str) -> &str {
    argument.strip_prefix(' ').filter(|rest| rest.starts_with('-')).unwrap_or(argument)
}

/// Puts a space before each formula that begins with a minus sign, so that it is not taken for an option
/// and options may still follow it. The value of an option is joined to it with `=` for the same reason.
pub fn shield_minus_signs(command: &clap::Command, arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let known = || std::iter::once(command).chain(command.get_subcommands()).flat_map(clap::Command::get_arguments);
    let takes_value = |text: &OsString| {
        let name = text.to_str().and_then(|text| text.strip_prefix("--"));
        name.is_some() && known().any(|option| option.get_long() == name && option.get_action().takes_values())
    };
    let mut shielded: Vec<OsString> = Vec::new();
    for argument in arguments {
        match argument
            .to_str()
            .filter(|text| text.starts_with('-') && !text.starts_with("--") && !["-", "-h", "-V"].contains(text))
        {
            None => shielded.push(argument),
            Some(text) => match shielded.last_mut().filter(|last| takes_value(last)) {
                Some(option) => option.push(format!("={text}")),
                None => shielded.push(format!(" {text}").into()),
            },
        }
    }
    shielded
}
