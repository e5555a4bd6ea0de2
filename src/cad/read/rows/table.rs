//! A table of text: what stands above its rows, and which cells of a row are its numbers.
//!
//! No line that may be a row is passed over, and where a file can be read in two ways it is
//! refused.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::cells::{Cell, Cells, bracketed_number, content, lines, scan, split};
use super::header::{Header, bare_unit, units_by_position};
use super::marks::Marks;
use super::number::{Mark, Number, starts_like_number};
use super::{Kind, at_row};
use crate::error::{Error, Result};
use crate::shape::Unit;

/// Labels of the row of sums that spreadsheets add below the data.
const SUMS: [&str; 4] = ["total", "totals", "grand total", "sum"];

/// Labels of a row that is either such an addition or a point of interest.
const MEANS: [&str; 2] = ["mean", "average"];

/// A header is looked for among this many lines.
const MAX_PREAMBLE: usize = 200;

type Numbers<'a> = SmallVec<[(Number, &'a str); 6]>;

/// Puts the number of a row in front of an error.
type Place = fn(Error, usize) -> Error;

/// The numbers of all rows, with their lengths in units of `metres`.
pub(super) fn read(text: &str, kind: Kind, metres: Option<f64>) -> Result<Vec<f64>> {
    let mut table = Table::new(kind, metres);
    let start = table.preamble(text)?;
    let rows = || {
        let below = lines(text).skip_while(|(number, _)| *number < start);
        let contents = below.map(|(number, line)| (number, content(line)));
        contents.filter(|(_, line)| !line.is_empty())
    };
    table.read(rows, Error::at_line)
}

/// The same for the items of a list, which count from 0. Each is a row, but for a first one that
/// `may_be_header` and is one.
pub(super) fn read_items(
    items: &[String],
    may_be_header: bool,
    kind: Kind,
    metres: Option<f64>,
) -> Result<Vec<f64>> {
    let mut table = Table::new(kind, metres);
    if may_be_header {
        table.header = Header::parse(&items[0], kind).map_err(|error| at_row(error, 0))?;
    }
    let start = usize::from(table.header.is_some());
    let rows = || items.iter().map(Cow::from).enumerate().skip(start);
    table.read(rows, at_row)
}

struct Table {
    kind: Kind,
    header: Option<Header>,
    /// Without a header that names the coordinates, the unit of each, or none at all.
    units: Vec<Option<f64>>,
    /// The unit of the answer. Unless the table `converts`, that is the first one that it states.
    metres: Option<f64>,
    converts: bool,
    /// The number of the first row, if an unnamed column counts them.
    numbering: Option<f64>,
    marks: Marks,
    /// The mark that has turned out to group thousands.
    grouping: Option<Mark>,
}

impl Table {
    fn new(kind: Kind, metres: Option<f64>) -> Self {
        Self {
            kind,
            header: None,
            units: Vec::new(),
            metres,
            converts: metres.is_some(),
            numbering: None,
            marks: Marks::default(),
            grouping: None,
        }
    }

    /// Reads the rows, and a second time if they show that a mark groups thousands.
    fn read<'a, Rows>(mut self, rows: impl Fn() -> Rows, place: Place) -> Result<Vec<f64>>
    where
        Rows: Iterator<Item = (usize, Cow<'a, str>)>,
    {
        let numbers = self.pass(rows(), place)?;
        self.grouping = self.marks.grouping().map_err(|(number, text)| {
            let message = format!(
                "the mark in {text} may be a decimal one or group thousands, since other numbers \
                 have the other decimal mark; save the numbers without grouping"
            );
            place(Error::input(message), number)
        })?;
        match self.grouping {
            Some(_) => self.pass(rows(), place),
            None => Ok(numbers),
        }
    }

    fn pass<'a>(
        &mut self,
        rows: impl Iterator<Item = (usize, Cow<'a, str>)>,
        place: Place,
    ) -> Result<Vec<f64>> {
        let (mut numbers, mut count, mut last) = (Vec::new(), 0, 0);
        let mut rows = rows.peekable();
        while let Some((number, line)) = rows.next() {
            // Sums below the last row are no point, and leaving them out renumbers nothing.
            if count > 0 && rows.peek().is_none() && label_among(&scan(&line), &SUMS).is_some() {
                break;
            }
            let row = self.row(&line, number, count);
            numbers.extend(row.map_err(|error| place(error, number))?);
            (count, last) = (count + 1, number);
        }
        // One row does not show that its first number counts the rows.
        if count == 1 && self.numbering.is_some() {
            return Err(place(self.miscount(self.kind.width + 1), last));
        }
        Ok(numbers)
    }

    /// Reads what stands above the rows, and gives the number of the line at which those start.
    fn preamble(&mut self, text: &str) -> Result<usize> {
        let (mut titles, mut comment, mut first) = (Vec::new(), None, None);
        for (number, raw) in lines(text).take(MAX_PREAMBLE) {
            let line = content(raw);
            if line.is_empty() {
                let remark = raw.trim_start().strip_prefix(['#', '/']);
                comment = remark.or(comment);
                continue;
            }
            if let Some(header) = &mut self.header {
                return Ok(number + usize::from(header.take_units(&line)));
            }
            let cells = scan(&line);
            let count = cells.iter().filter(|cell| cell.number.is_some()).count();
            if count >= self.kind.width {
                first = first.or(Some(number));
                self.header = comment.and_then(|comment| self.commented_header(comment, &cells));
                break;
            }
            self.header = Header::parse(&line, self.kind).map_err(|e| e.at_line(number))?;
            // Whatever stands above a header is no row. Without one, that holds only for plain
            // words.
            let is_numeric =
                |cell: &Cell| starts_like_number(cell.text) || cell.text.starts_with('#');
            if count > 0 || cells.iter().any(is_numeric) {
                first = first.or(Some(number));
            } else if first.is_none() {
                titles.push((number, line.to_string()));
            }
            if self.header.is_some() {
                (titles, first) = (Vec::new(), None);
            }
        }
        if let (None, Some((number, line))) = (&self.header, titles.last()) {
            self.units = units_by_position(line, self.kind).map_err(|e| e.at_line(*number))?;
        }
        Ok(match (first, titles.first()) {
            (Some(number), _) => number,
            // Words without a row below them may be rows that are not understood.
            (None, Some((number, _))) => *number,
            (None, None) => lines(text)
                .nth(MAX_PREAMBLE)
                .map_or(usize::MAX, |line| line.0),
        })
    }

    /// The header in a comment, as NumPy writes it, if it has a name for each cell of the first
    /// row.
    fn commented_header(&self, comment: &str, row: &Cells<'_>) -> Option<Header> {
        let names = content(comment.trim_start_matches(['#', '/']));
        let header = Header::parse(&names, self.kind).ok()??;
        (header.units.len() == row.len()).then_some(header)
    }

    /// The numbers of the row that `index` others precede.
    fn row(&mut self, line: &str, number: usize, index: usize) -> Result<SmallVec<[f64; 6]>> {
        let (numbers, first) = match &self.header {
            Some(header) => self.under(header, line)?,
            None => self.unnamed(scan(line))?,
        };
        if index == 0 {
            self.numbering = first;
        } else if first != self.numbering.map(|start| start + index as f64) {
            return Err(self.miscount(self.kind.width + usize::from(first.is_some())));
        }
        self.marks.note(&numbers, number);
        let mut row = SmallVec::new();
        for vector in numbers.chunks(if self.kind.is_ray { 3 } else { self.kind.width }) {
            // A unit that is written once, as in `1 2 3 mm`, holds for the whole vector.
            let stated = || vector.iter().filter_map(|(own, _)| own.metres);
            let common = stated().next();
            for (own, text) in vector {
                if own.metres.is_none() && stated().any(|metres| Some(metres) != common) {
                    return Err(Error::input(format!("the unit of {text:.40} is not clear")));
                }
                let value = own.value_with(self.grouping);
                row.push(self.converted(value, own.metres.or(common))?);
            }
        }
        self.kind.check(&row)?;
        Ok(row)
    }

    fn converted(&mut self, value: f64, unit: Option<f64>) -> Result<f64> {
        let Some(own) = unit else { return Ok(value) };
        let common = *self.metres.get_or_insert(own);
        if own != common && !self.converts {
            return Err(Error::input(
                "the lengths are in several units, and the model states none to convert them to",
            ));
        }
        Ok(value * (own / common))
    }

    fn miscount(&self, found: usize) -> Error {
        let error = Error::input(self.kind.need());
        match found {
            _ if found < self.kind.width => error.and(format_args!(", not {found}")),
            _ if found == self.kind.width => error.and(", and the rows above have one more"),
            _ => error.and(format_args!(
                ", not {found}; to read some of the columns, name them in a header"
            )),
        }
    }

    /// The numbers of a row under a header, and a row number that the header has no name for.
    fn under<'a>(&self, header: &Header, line: &'a str) -> Result<(Numbers<'a>, Option<f64>)> {
        let parted = header.separator.filter(|&c| line.contains(c));
        let strict = parted.map(|separator| self.named(header, split(line, separator), true));
        match strict {
            Some(Ok(row)) => Ok(row),
            // The row may have brackets, or other separators than the header.
            Some(Err(error)) => self.named(header, scan(line), false).or(Err(error)),
            None => self.named(header, scan(line), false),
        }
    }

    /// Cells at the end may be left out only if the line `is_parted` as the header is.
    fn named<'a>(
        &self,
        header: &Header,
        mut cells: Cells<'a>,
        is_parted: bool,
    ) -> Result<(Numbers<'a>, Option<f64>)> {
        let columns = header.units.len();
        while cells.len() > columns && cells[cells.len() - 1].text.is_empty() {
            cells.pop();
        }
        // R and pandas give the column of row names no name, and a label may have several words.
        let words = cells.iter().take_while(|cell| cell.is_word()).count();
        check_labels(&cells)?;
        cells.drain(..words.min(cells.len().saturating_sub(columns)));
        let first = (cells.len() == columns + 1)
            .then(|| row_number(&cells[0]))
            .flatten();
        let cells = &cells[usize::from(first.is_some())..];
        if cells.len() > columns || cells.len() < columns && !is_parted {
            return Err(Error::input(format!(
                "the row has {} cells, and the header {columns}",
                cells.len()
            )));
        }
        Ok((picked(header, cells)?, first))
    }

    /// The numbers of a row that only labels, a row number and a unit may stand beside.
    fn unnamed<'a>(&self, cells: Cells<'a>) -> Result<(Numbers<'a>, Option<f64>)> {
        check_labels(&cells)?;
        let start = cells.iter().take_while(|cell| cell.is_word()).count();
        let end = cells.iter().rposition(|cell| cell.number.is_some());
        let (mut own, after) = cells[start..].split_at(end.map_or(0, |end| end + 1 - start));
        if own.iter().any(Cell::is_word)
            && let Some(header) = Header::of_keys(&cells, self.kind)
        {
            return Ok((picked(&header, &cells)?, None));
        }
        let (width, mut first) = (self.kind.width, None);
        if own.len() == width + 1 && width == 2 {
            // A third number may be a `z`, so it is never taken for a row number.
            own = &own[..3 - usize::from(own[2].number.is_some_and(|z| z.value == 0.0))];
        } else if own.len() == width + 1 {
            first = row_number(&own[0]);
            own = &own[usize::from(first.is_some())..];
        }
        let mut numbers = own.iter().map(coordinate).collect::<Result<Numbers>>()?;
        if numbers.len() < width {
            // What was taken for a label or for padding is more likely a faulty number.
            let mut others = after.iter().chain(cells[..start].iter().rev());
            if let Some(Err(error)) = others.next().map(coordinate) {
                return Err(error.and(format_args!(": {}", self.miscount(numbers.len()))));
            }
        }
        if numbers.len() != width {
            return Err(self.miscount(numbers.len()));
        }
        let unit = after.first().and_then(|cell| bare_unit(cell.text));
        for (index, (own, _)) in numbers.iter_mut().enumerate() {
            own.metres = own
                .metres
                .or(unit)
                .or(self.units.get(index).copied().flatten());
        }
        Ok((numbers, first))
    }
}

/// The cells that a header picks, each with its unit.
fn picked<'a>(header: &Header, cells: &[Cell<'a>]) -> Result<Numbers<'a>> {
    let at = |column: usize| {
        let missing = || Error::input(format!("column {} is missing", column + 1));
        cells.get(column).ok_or_else(missing)
    };
    let unit = match header.unit_column.and_then(|column| cells.get(column)) {
        Some(cell) if !cell.text.is_empty() => Some(Unit::metres_in(cell.text)?),
        _ => None,
    };
    if let Some(column) = header.height
        && coordinate(at(column)?)?.0.value != 0.0
    {
        return Err(Error::input("the model lies in the plane, and z is not 0"));
    }
    let pick = |&column: &usize| {
        let (mut own, text) = coordinate(at(column)?)?;
        own.metres = own.metres.or(unit).or(header.units[column]);
        Ok((own, text))
    };
    header.picks.iter().map(pick).collect()
}

fn coordinate<'a>(cell: &Cell<'a>) -> Result<(Number, &'a str)> {
    match cell.number {
        Some(number) => Ok((number, cell.text)),
        None if cell.text.is_empty() => Err(Error::input("a coordinate is empty")),
        None if cell.text.starts_with('(') && bracketed_number(cell.text).is_some() => {
            Err(Error::input(format!(
                "{:.40} is negative in accounts, and a reference dimension in drawings; write it \
                 without brackets",
                cell.text
            )))
        }
        None => Err(Error::input(format!(
            "{:?} is not a number",
            cell.text.chars().take(40).collect::<String>()
        ))),
    }
}

/// The value of a cell of nothing but digits.
fn row_number(cell: &Cell<'_>) -> Option<f64> {
    let is_plain = cell.text.bytes().all(|byte| byte.is_ascii_digit());
    cell.number.filter(|_| is_plain).map(|number| number.value)
}

/// The label with which a row starts, if it is one of these.
fn label_among<'a>(cells: &[Cell<'a>], labels: &[&str]) -> Option<&'a str> {
    let own = cells.first()?.text;
    let is_listed = labels.iter().any(|label| own.eq_ignore_ascii_case(label));
    is_listed.then_some(own)
}

/// Fails on a row that sums up the others.
fn check_labels(cells: &[Cell<'_>]) -> Result<()> {
    match label_among(cells, &SUMS).or(label_among(cells, &MEANS)) {
        Some(label) => Err(Error::input(format!(
            "the row {label:?} seems to sum up the others; remove it, or give it another label"
        ))),
        None => Ok(()),
    }
}
