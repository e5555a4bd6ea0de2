//! The arguments of every command that takes formulas.

use std::ffi::OsString;
use std::path::PathBuf;

use implicitize::{Options, Parametrization};

use crate::model::read_bytes;
use crate::session::{Failure, Session};

#[derive(clap::Args)]
pub struct Formulas {
    /// One formula for each coordinate, or one list
    #[arg(value_name = "FORMULAS", required_unless_present = "file", conflicts_with = "file")]
    pub formulas: Vec<String>,
    /// Read the formulas from a file, one to a line; - is standard input
    #[arg(long, value_name = "PATH")]
    file: Option<PathBuf>,
    /// Keep these names symbolic
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    constants: Vec<String>,
    /// Refuse an equation that is predicted to have more monomials than this
    #[arg(long, value_name = "N", default_value_t = Options::MAX_MONOMIALS)]
    max_monomials: usize,
}

impl Formulas {
    pub fn read(&self) -> Result<Parametrization, Failure> {
        let constants: Vec<_> = self.constants.iter().map(|name| name.trim()).collect();
        Ok(match &self.file {
            None => Parametrization::from_formulas(
                &self.formulas.iter().map(|f| f.strip_prefix(' ').unwrap_or(f)).collect::<Vec<_>>(),
                &constants,
            )?,
            Some(path) if path.as_os_str() != "-" => Parametrization::read(path, &constants)?,
            Some(_) => Parametrization::from_bytes(&read_bytes("-")?, &constants)?,
        })
    }

    pub fn options(&self, session: &Session) -> Options {
        Options::new().seed(session.seed).max_monomials(self.max_monomials).progress(session.progress())
    }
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
