//! Files that a command writes: checked before the work, and written whole or not at all.

use std::fmt::Display;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use crate::formulas::extension;
use crate::session::Failure;

pub fn cannot_write(path: &Path, reason: impl Display) -> Failure {
    Failure::input(format!("cannot write {}: {reason}", path.display()))
}

/// Refuses a path at which writing would fail, or would lose one of the inputs.
pub fn check<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<(), Failure> {
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    let target = path.canonicalize().ok();
    let is_target = |input: &Path| target.is_some() && target == input.canonicalize().ok();
    if folder.is_some_and(|folder| !folder.is_dir()) {
        Err(cannot_write(path, "its folder does not exist"))
    } else if path.is_dir() {
        Err(cannot_write(path, "it is a folder"))
    } else if inputs.into_iter().any(is_target) {
        Err(cannot_write(path, "it is the input itself"))
    } else {
        Ok(())
    }
}

/// The format that a file's name asks for, among some with their endings.
pub fn format<T: Copy>(path: &Path, formats: &[(&str, T)]) -> Result<T, Failure> {
    match formats
        .iter()
        .find(|(ending, _)| *ending == extension(path))
    {
        Some(&(_, format)) => Ok(format),
        None => {
            let endings: Vec<_> = formats
                .iter()
                .map(|(ending, _)| format!(".{ending}"))
                .collect();
            Err(cannot_write(
                path,
                format_args!("the name must end in {}", endings.join(" or ")),
            ))
        }
    }
}

/// Fills a temporary file, and gives it the name only once it is complete.
pub fn write(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
) -> Result<(), Failure> {
    let temporary = path.with_file_name(format!(".implicitize-{}.tmp", std::process::id()));
    let file = File::create_new(&temporary).map_err(|error| cannot_write(path, error))?;
    let mut out = BufWriter::new(file);
    let written = fill(&mut out).and_then(|()| out.flush());
    drop(out);
    written
        .and_then(|()| std::fs::rename(&temporary, path))
        .map_err(|error| {
            drop(std::fs::remove_file(&temporary));
            cannot_write(path, error)
        })
}
