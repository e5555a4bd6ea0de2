//! Mutations of whole words. Changed bytes mostly break a file's syntax; a changed number, reference
//! or name keeps it, and so reaches the geometry.

use std::ops::Range;

/// Numbers at which geometry degenerates or arithmetic ends.
const EDGES: [&str; 20] = [
    "0",
    "1",
    "-1",
    "2",
    "3",
    "0.",
    "1.",
    "-1.",
    "0.5",
    "90.",
    "360.",
    "1.E-7",
    "1.E-14",
    "1.E-160",
    "1.E6",
    "-1.E17",
    "1.E90",
    "1.E308",
    "65536",
    "4294967295",
];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Number,
    Reference,
    Name,
}

/// The places of the numbers, of STEP's references and of the names.
fn words(text: &[u8]) -> Vec<(Kind, Range<usize>)> {
    let (mut words, mut at) = (Vec::new(), 0);
    while at < text.len() {
        let (kind, goes_on): (Kind, fn(&u8) -> bool) = match text[at] {
            b'#' => (Kind::Reference, u8::is_ascii_digit),
            b'0'..=b'9' | b'-' => (Kind::Number, |byte| b"0123456789.eE+-".contains(byte)),
            b'a'..=b'z' | b'A'..=b'Z' => (Kind::Name, |&byte| {
                byte.is_ascii_alphanumeric() || byte == b'_'
            }),
            _ => {
                at += 1;
                continue;
            }
        };
        let end = at + 1 + text[at + 1..].iter().copied().take_while(goes_on).count();
        words.push((kind, at..end));
        at = end;
    }
    words
}

/// The text with one word replaced by another of its kind, unless `seed` leaves it to libFuzzer.
fn changed_word(text: &[u8], seed: u32) -> Option<Vec<u8>> {
    let mut random = fastrand::Rng::with_seed(seed.into());
    if random.bool() {
        return None;
    }
    let words = words(text);
    let (kind, place) = random.choice(&words)?;
    let new = if *kind == Kind::Number && random.bool() {
        random.choice(EDGES)?.as_bytes()
    } else {
        let alike: Vec<_> = words.iter().filter(|word| word.0 == *kind).collect();
        &text[random.choice(alike)?.1.clone()]
    };
    Some([&text[..place.start], new, &text[place.end..]].concat())
}

/// Mutates the first `size` bytes of a buffer to at most `max_size`, and gives their new count.
pub fn mutate(buffer: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    match changed_word(&buffer[..size], seed) {
        Some(text) if text.len() <= max_size => {
            buffer[..text.len()].copy_from_slice(&text);
            text.len()
        }
        _ => libfuzzer_sys::fuzzer_mutate(buffer, size, max_size),
    }
}
