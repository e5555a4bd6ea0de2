//! `implicitize parametrize`.

use crate::session::{Failure, Session};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: &Arguments, _: &Session) -> Result<(), Failure> {
    Err(Failure::input("not written yet"))
}
