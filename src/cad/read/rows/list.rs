//! A JSON list with a point or a ray in each item, wherever it breaks its lines.

use serde_json::Value;

use super::{Kind, checked, table};
use crate::cad::read::json;
use crate::error::Result;

/// The numbers of all rows, with their lengths in units of `metres`. `None` if the text is no such
/// list.
pub(super) fn read(text: &str, kind: Kind, metres: Option<f64>) -> Option<Result<Vec<f64>>> {
    if json::opening(text) != Some('[') {
        return None;
    }
    let text = json::tidied(text);
    if let Ok(lists) = serde_json::from_str::<Vec<Vec<f64>>>(&text) {
        let is_one_ray = kind.is_ray && lists.iter().map(Vec::len).eq([3, 3]);
        if is_one_ray || lists.iter().all(|list| list.len() == kind.width) {
            return Some(checked(lists.concat(), kind));
        }
    }
    let items: Vec<Value> = serde_json::from_str(&text).ok()?;
    if !items.iter().all(|item| item.is_array() || item.is_object()) {
        return None;
    }
    // Labels, units and keys mean what they do in a table, so the items become its lines.
    let lines: Vec<String> = items.iter().map(|item| cells("", item)).collect();
    let first = items.first().and_then(Value::as_array);
    let may_be_header = first.is_some_and(|names| names.iter().all(Value::is_string));
    Some(table::read_items(&lines, may_be_header, kind, metres))
}

/// A value as the cells of a line, after its key if it has one.
fn cells(key: &str, value: &Value) -> String {
    let keyed = |cell: String| match key {
        "" => cell,
        _ => format!("{} = {cell}", quoted(key)),
    };
    let parts: Vec<String> = match value {
        Value::Number(number) => return keyed(number.to_string()),
        Value::String(text) => return keyed(quoted(text)),
        Value::Null | Value::Bool(_) => return keyed(quoted("")),
        Value::Array(items) if !key.is_empty() && items.len() <= 3 => {
            let named = ["x", "y", "z"].iter().zip(items);
            named
                .map(|(axis, item)| cells(&format!("{key}_{axis}"), item))
                .collect()
        }
        Value::Array(items) => items.iter().map(|item| cells("", item)).collect(),
        Value::Object(fields) => fields
            .iter()
            .map(|(own, item)| cells(format!("{key}_{own}").trim_start_matches('_'), item))
            .collect(),
    };
    parts.join(" | ")
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace(['"', '\n'], " "))
}
