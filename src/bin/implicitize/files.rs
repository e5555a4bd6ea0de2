//! Reading the file that an argument names, where `-` is standard input.

use std::io::Read;

use implicitize::{Field, Model, ModelFile};

use crate::session::Failure;

/// What a message calls a path.
pub fn place(path: &str) -> &str {
    if path == "-" { "standard input" } else { path }
}

pub fn read_bytes(path: &str) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let read = if path == "-" {
        std::io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        std::fs::read(path)
    };
    read.map_err(|error| Failure::input(format!("cannot read {}: {error}", place(path))))
}

/// A model, or the output of `approximate --json`.
pub fn read_file(path: &str) -> Result<ModelFile, Failure> {
    parse_file(path, &read_bytes(path)?)
}

/// The same from a content that was read before.
pub fn parse_file(path: &str, content: &[u8]) -> Result<ModelFile, Failure> {
    if Field::is_saved(content) {
        return Err(needs_model(path, "field"));
    }
    ModelFile::from_bytes(content).map_err(|error| Failure::from(error).at(place(path)))
}

/// A model, for a command that has no use for a saved approximation.
pub fn read_model(path: &str) -> Result<Model, Failure> {
    match read_file(path)? {
        ModelFile::Model(model) => Ok(model),
        ModelFile::Saved(_) => Err(needs_model(path, "approximation")),
    }
}

/// The refusal of a file that holds a saved thing.
pub fn needs_model(path: &str, thing: &str) -> Failure {
    Failure::input(format!(
        "{} is a saved {thing}, and this needs its model",
        place(path)
    ))
}
