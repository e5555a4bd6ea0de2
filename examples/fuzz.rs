//! A seeded mutation fuzzer for everything that the crate reads.
//!
//! Run `cargo run --release --example fuzz -- [TARGET | all] [SECONDS] [SEED]`; without `--release`, integer
//! overflow is caught too. Inputs that panic or are slow are saved in target/fuzz, and a file in place of
//! `SECONDS` is replayed. A crash that cannot be caught leaves its input there as `TARGET-running`.
//!
//! Mutation is blind: no coverage guides it.

use std::error::Error;
use std::hint::black_box;
use std::ops::Range;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{fs, thread};

use implicitize::num_bigint::BigInt;
use implicitize::{
    Approximation, ApproximationOptions, Equation, Model, Options, Parametrization, Polynomial, Ray,
};
use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Reads an input and uses what was read. Tells whether the reader accepted it.
type Reader = fn(&[u8]) -> bool;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

const TARGETS: [(&str, Reader); 8] = [
    ("formula", formula),
    ("equation", equation),
    ("step", model),
    ("iges", model),
    ("simple", model),
    ("svg", model),
    ("rays", |bytes| {
        Ray::list_from_bytes(bytes).is_ok() | implicitize::points_from_bytes(bytes, 6).is_ok()
    }),
    ("saved", saved),
];

/// The inputs are small and the limits low, so one that takes longer is a finding.
const SLOW: Duration = Duration::from_secs(2);

/// After this long an input counts as a hang, which ends the run.
const HANG: Duration = Duration::from_secs(20);

/// Numbers at the edges of types and of limits.
const NUMBERS: &str = "0 1 -1 2 3 0. -0.0 0.5 33 64 255 1000 65535 65536 999999 2147483647 -2147483648 4294967295 \
    4294967296 9223372036854775807 18446744073709551615 99999999999999999999999 1e-9 1.E-17 1.E17 1e-160 1e160 \
    1.E308 -1.E308 5e-324 1e999 nan inf 6.283185307179586 360. 1.0000000000000002";

/// Pieces of the formats' syntax.
const WORDS: &str = r#"( ) [ ] { } , ; : = ^ ** * / - + . $ # ' " \ < > _ ² ½ − θ é /* (* .T. .F. 9H null pi t s
    sqrt( sin( exp( log( tan( cosh( \frac \sqrt[ ^-1 ^(1/3) ^99 /0 </g> <g> z a"#;

const FORMULAS: [&str; 7] = [
    "x(t) = \\frac{1-t^{2}}{1+t²}\ny(t) = 2·t ÷ (1 + t**2) # circle",
    "(x, y) = (sqrt(2) cos 2t, Sin[t + pi/3]^2)",
    "{np.cosh(θ), Rational(1, 3) sinh(θ) + 1.5*^3} (* note *)",
    "<exp(t[1]/2), pow(t_{2}, 2), ½ t₂ exp(-t[1])>",
    "[\\sqrt[3]{2} t; log(3) t^-2 + 2.5e-1 + 5^(1/2)]",
    "a cos(pi/7) tan t, sec^2 t + sqrt(1 + sqrt(2))",
    "x := \\left(s + t\\right)^2; y := s \\cdot t; z := s - 0.25",
];

const EQUATIONS: [&str; 3] = [
    "x^3 + y^3 - 3*x*y = 0",
    "(x² + y^2 + z**2 + 8)^2 = 36(x^2 + y^2)",
    "1.5e-3 x1 x2 - \\frac{2}{3} x3^4 + sqrt(2)",
];

const RAYS: [&str; 2] = [
    "ox,oy,oz,dx,dy,dz\r\n0,0,5,0,0,-1\r\n\"1\";2;3;1e-3;−1;0\r\n",
    "# rays\n0.5 0.5 9\t0 0.1 -1\n",
];

const SIMPLE: [&str; 4] = [
    "v 0 0 0\nv 1 0 1 2\nv 2 0 0\nv 0 1 0\nv 1 1 2\nv 2 1 0\ncstype rat bspline\ndeg 2 1\nsurf 0 1 0 1 1 2 3 \\\n\
     4 5 -1\nparm u 0 0 0 1 1 1\nparm v 0 0 1 1\nend\ncstype bezier\ndeg 2\ncurv 0 1 1 4 6\nparm u 0 1\nend\n",
    "1\n1,2,3,4,2,3,4,5,3,4,5,6,6,1,5,2\n6\n0,0,0\n1,0,0.5\n2,1,0\n3,0,1\n1,3,1\n0,2,2\n",
    r#"{"shape": {"type": "surface", "count": 1, "data": [{"degree_u": 1, "degree_v": 2, "size_u": 2, "size_v": 3,
     "knotvector_u": [0, 0, 1, 1], "knotvector_v": [0, 0, 0, 1, 1, 1], "control_points": {"points":
     [[0, 0, 0], [0, 1, 1], [0, 2, 0], [1, 0, 0], [1, 1, 2], [1, 2, 0]], "weights": [1, 0.7, 1, 1, 2, 1]}}]}}"#,
    r#"{"shape": {"type": "curve", "data": [{"degree": 2, "knotvector": [0, 0, 0, 0.5, 1, 1, 1],
     "control_points": {"points": [[0, 0], [1, 2], [2, -1], [3, 0]]}}]}}"#,
];

const SVG: [&str; 2] = [
    "M0 0 L1 2 h3 v-1 C1 2 3 4 5 0 s1 1 2 0 Q3 3 4 1 T6 2 A2 1 30 1 0 8 3 z",
    r#"<svg><g transform="matrix(1 0 0.5 2 3 4) scale(2) skewX(10)"><polygon points="0,0 4,0 2,3"/>
     <line x2="3" y2="1"/><polyline points="1 1 2 3 5 1"/></g></svg>"#,
];

fn formula(bytes: &[u8]) -> bool {
    let constants: &[&str] = if bytes.starts_with(b"a ") {
        &["a"]
    } else {
        &[]
    };
    let options = Options::new().max_monomials(60);
    Parametrization::from_bytes(bytes, constants)
        .map(|shape| black_box(shape.implicitize_with(&options)))
        .is_ok()
}

fn equation(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let exact = text
        .parse::<Polynomial<BigInt>>()
        .map(|p| black_box((p.to_string(), p.to_float())));
    exact.is_ok() | text.parse().map(evaluate).is_ok()
}

fn evaluate(p: Polynomial) {
    black_box((
        p.to_string(),
        p.gradient(&vec![0.5; p.variables().len()]).ok(),
    ));
}

fn coarse(model: &Model) -> implicitize::Result<Approximation> {
    model.approximate_with(
        &ApproximationOptions::new()
            .tolerance(model.size() / 10.0)
            .max_degree(2)
            .max_pieces(40),
    )
}

fn model(bytes: &[u8]) -> bool {
    Model::from_bytes(bytes)
        .map(|model| coarse(&model).map(query))
        .is_ok()
}

fn query(approximation: Approximation) {
    let ray = Ray::new([0.3, 0.4, 0.0], [1.0, 0.7, 0.2]).expect("the direction is not zero");
    black_box((
        approximation.locate(ray.origin()),
        approximation.intersect(&ray),
    ));
}

fn saved(bytes: &[u8]) -> bool {
    Approximation::from_bytes(bytes).map(query).is_ok()
        | serde_json::from_slice(bytes)
            .map(|found: Equation| evaluate(found.into_polynomial()))
            .is_ok()
        | serde_json::from_slice(bytes)
            .map(|found: Equation<BigInt>| black_box(found.to_string()))
            .is_ok()
}

/// The contents of the files with this extension in a folder of datasets/, in the order of their names.
fn files(folder: &str, extension: &str) -> Result<Vec<Vec<u8>>> {
    let entries = Path::new(ROOT).join("datasets").join(folder).read_dir()?;
    let mut paths = entries
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.sort();
    paths.iter().map(|path| Ok(fs::read(path)?)).collect()
}

fn corpus(target: &str) -> Result<Vec<Vec<u8>>> {
    let inline = |samples: &[&str]| {
        samples
            .iter()
            .map(|sample| sample.as_bytes().to_vec())
            .collect::<Vec<_>>()
    };
    Ok(match target {
        "formula" => {
            // Repeated, so that the rarer spellings weigh as much as the datasets.
            let mut all = inline(&FORMULAS.repeat(10));
            for file in files("equations", "json")? {
                let case: serde_json::Value = serde_json::from_slice(&file)?;
                all.push(
                    serde_json::from_value::<Vec<String>>(case["formulas"].clone())?
                        .join("\n")
                        .into(),
                );
            }
            all
        }
        "equation" => inline(&EQUATIONS),
        "step" => files("models", "step")?,
        "iges" => files("models", "igs")?,
        "simple" => [inline(&SIMPLE.repeat(2)), files("industrial", "bpt")?].concat(),
        "svg" => [inline(&SVG), files("models", "svg")?].concat(),
        "rays" => inline(&RAYS),
        _ => {
            let shape: Parametrization = FORMULAS[0].parse()?;
            let mut all = vec![
                serde_json::to_vec(&shape.implicitize()?)?,
                serde_json::to_vec(&shape.implicitize_exact()?)?,
            ];
            for file in [corpus("simple")?, corpus("svg")?, corpus("step")?].concat() {
                if let Ok(approximation) = coarse(&Model::from_bytes(&file)?) {
                    all.push(serde_json::to_vec_pretty(&approximation)?);
                }
            }
            all
        }
    })
}

/// The run of bytes of one class at a random place, or else the next such run.
fn run_of(bytes: &[u8], class: fn(&u8) -> bool, rng: &mut impl Rng) -> Range<usize> {
    let from = rng.random_range(0..=bytes.len());
    let inside = bytes[from..]
        .iter()
        .position(class)
        .map_or(bytes.len(), |offset| from + offset);
    let start = inside
        - bytes[..inside]
            .iter()
            .rev()
            .take_while(|byte| class(byte))
            .count();
    start
        ..inside
            + bytes[inside..]
                .iter()
                .take_while(|byte| class(byte))
                .count()
}

fn one_of(list: &str, rng: &mut impl Rng) -> Vec<u8> {
    list.split_whitespace()
        .collect::<Vec<_>>()
        .choose(rng)
        .copied()
        .unwrap_or_default()
        .into()
}

/// Changes a byte, a token, a number or a line, or splices in a part of `other`.
fn mutate(bytes: &mut Vec<u8>, other: &[u8], keeps_columns: bool, rng: &mut impl Rng) {
    let number: fn(&u8) -> bool = |byte| byte.is_ascii_digit() || *byte == b'.';
    let token: fn(&u8) -> bool = |byte| byte.is_ascii_alphanumeric() || *byte == b'_';
    let line: fn(&u8) -> bool = |byte| *byte != b'\n';
    let at = rng.random_range(0..=bytes.len());
    let (mut range, mut new) = match rng.random_range(0..16) {
        0 => (at..bytes.len().min(at + 1), vec![rng.random()]),
        1 => (at..bytes.len().min(at + rng.random_range(1..9)), Vec::new()),
        2 => (at..at, one_of(WORDS, rng)),
        3 => (
            at..at,
            one_of(WORDS, rng).repeat(1 << rng.random_range(1..13)),
        ),
        4 => (run_of(bytes, token, rng), one_of(WORDS, rng)),
        5 | 6 => (
            run_of(bytes, token, rng),
            other[run_of(other, token, rng)].to_vec(),
        ),
        7..=10 => (run_of(bytes, number, rng), one_of(NUMBERS, rng)),
        11 | 12 => (
            run_of(bytes, number, rng),
            bytes[run_of(bytes, number, rng)].to_vec(),
        ),
        13 => (
            run_of(bytes, line, rng),
            other[run_of(other, line, rng)].repeat(rng.random_range(0..3)),
        ),
        14 => (
            at..at,
            other[rng.random_range(0..=other.len())..]
                .iter()
                .take(40)
                .copied()
                .collect(),
        ),
        _ => (
            at..bytes.len(),
            other[rng.random_range(0..=other.len())..].to_vec(),
        ),
    };
    if keeps_columns {
        // What grows takes the room of the next blanks in its line, or else overwrites.
        let growth = new.len().saturating_sub(range.len());
        let rest: Vec<u8> = bytes[range.end..]
            .iter()
            .copied()
            .take_while(line)
            .collect();
        let blanks = rest
            .windows(growth.max(1))
            .position(|window| window.iter().all(|&byte| byte == b' '));
        new.resize(range.len() + growth, b' ');
        new.extend(&rest[..blanks.unwrap_or(0)]);
        range.end = bytes.len().min(range.start + new.len());
    }
    bytes.splice(range, new);
}

/// Gives the number of findings.
fn fuzz(target: &str, read: Reader, duration: Duration, seed: u64) -> Result<usize> {
    let (corpus, folder) = (corpus(target)?, Path::new(ROOT).join("target/fuzz"));
    fs::create_dir_all(&folder)?;
    let running = folder.join(format!("{target}-running"));
    let (mut rng, start) = (ChaCha8Rng::seed_from_u64(seed), Instant::now());
    let (mut inputs, mut accepted, mut findings) = (0, 0, 0);
    while start.elapsed() < duration {
        let mut input = corpus
            .choose(&mut rng)
            .ok_or("the corpus is empty")?
            .clone();
        for _ in 0..1 << rng.random_range(0..3) {
            let other = &corpus[rng.random_range(0..corpus.len())];
            mutate(
                &mut input,
                other,
                target == "iges" && rng.random_ratio(9, 10),
                &mut rng,
            );
        }
        fs::write(&running, &input)?;
        let ((sender, receiver), begun) = (mpsc::channel(), Instant::now());
        thread::spawn(move || sender.send(read(&input)));
        let outcome = receiver.recv_timeout(HANG);
        inputs += 1;
        accepted += usize::from(outcome == Ok(true));
        let kind = match outcome {
            Ok(_) if begun.elapsed() < SLOW => continue,
            Ok(_) => "slow",
            Err(RecvTimeoutError::Disconnected) => "panic",
            Err(RecvTimeoutError::Timeout) => "hang",
        };
        let path = folder.join(format!("{target}-{kind}-{seed}-{inputs}"));
        fs::copy(&running, &path)?;
        println!("{kind} after {:.1?}: {}", begun.elapsed(), path.display());
        findings += 1;
        if outcome == Err(RecvTimeoutError::Timeout) {
            break;
        }
    }
    if inputs > 0 {
        fs::remove_file(running)?;
    }
    println!(
        "{target}: {inputs} inputs in {:.0?}, {accepted} accepted, {findings} findings",
        start.elapsed()
    );
    Ok(findings)
}

fn main() -> Result<()> {
    let argument = |place: usize, default: &str| {
        std::env::args()
            .nth(place)
            .unwrap_or_else(|| default.into())
    };
    let (chosen, amount, seed) = (
        argument(1, "all"),
        argument(2, "2"),
        argument(3, "0").parse()?,
    );
    let targets: Vec<_> = TARGETS
        .into_iter()
        .filter(|&(name, _)| chosen == name || chosen == "all")
        .collect();
    if targets.is_empty() {
        return Err(format!(
            "the targets are all, {}",
            TARGETS.map(|(name, _)| name).join(", ")
        )
        .into());
    }
    let mut findings = 0;
    for (name, read) in targets {
        if let Ok(seconds) = amount.parse() {
            findings += fuzz(name, read, Duration::from_secs(seconds), seed)?;
        } else {
            let (input, start) = (
                fs::read(&amount).map_err(|error| format!("{amount}: {error}"))?,
                Instant::now(),
            );
            println!(
                "{name}: {} in {:.1?}",
                if read(&input) { "accepted" } else { "refused" },
                start.elapsed()
            );
        }
    }
    if findings == 0 {
        Ok(())
    } else {
        Err(format!("{findings} findings").into())
    }
}
