//! Running the compilers and other programs that check generated code.

use std::io::ErrorKind;
use std::path::Path;
use std::process::Command;

/// With this variable set, as in CI, a program that is missing fails its test.
const REQUIRED: &str = "IMPLICITIZE_REQUIRE_TOOLS";

/// The output of a program that succeeds, or nothing if it is not installed.
pub fn run(folder: &Path, program: impl AsRef<Path>, arguments: &[&str]) -> Option<String> {
    let name = program.as_ref().display();
    let output = match Command::new(program.as_ref())
        .args(arguments)
        .current_dir(folder)
        .output()
    {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            assert!(
                std::env::var_os(REQUIRED).is_none(),
                "{name} is not installed"
            );
            eprintln!("{name} is not installed, so its check is skipped");
            return None;
        }
        output => output.unwrap(),
    };
    let [text, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(output.status.success(), "{name}: {text}{errors}");
    Some(text)
}
