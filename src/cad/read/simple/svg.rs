//! SVG documents: the outlines of `path`, `line`, `polyline`, `polygon`, `rect`, `circle` and `ellipse`.
//!
//! Coordinates are the user units of the outermost element, with y pointing down; its `viewBox` is not applied
//! and the model has no unit. `transform` attributes are applied. Styles are not, so strokes have no width and
//! nothing is hidden or clipped. Text, images, `use`, nested viewports, definitions that hold outlines, and
//! elements placed by a `style` attribute are skipped.

use std::f64::consts::SQRT_2;

use nalgebra::{Matrix3, Vector3};
use roxmltree::{Document, Node, ParsingOptions};
use svgtypes::{Length, LengthUnit, NumberListParser, Transform};

use super::lines::parse;
use super::path_data::{Pen, Point, Subpath, quarter_turn, subpaths};
use super::record;
use crate::error::{Error, Result};
use crate::shape::{Geometry, Model};

/// The deepest nesting of elements. Parsing takes stack in proportion, and drawings stay far below this.
const MAX_DEPTH: usize = 256;

const OUTLINES: [&str; 7] = [
    "path", "line", "polyline", "polygon", "rect", "circle", "ellipse",
];

/// The bulge of a quarter of an ellipse, `tan(π/8)`.
const QUARTER: f64 = SQRT_2 - 1.0;

pub(super) fn read(text: &str) -> Option<Result<Model>> {
    (text.trim_start().starts_with('<') && text.to_ascii_lowercase().contains("svg"))
        .then(|| document(text))
}

fn document(text: &str) -> Result<Model> {
    // An XML declaration must come first, so blanks before it go after it, where they keep the line numbers.
    let (blanks, body) = text.split_at(text.len() - text.trim_start().len());
    let (declaration, body) = body.split_at(
        body.find("?>")
            .filter(|_| body.starts_with("<?"))
            .map_or(0, |at| at + 2),
    );
    let text = [declaration, blanks, body].concat();
    check_depth(&text)?;
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    let document = Document::parse_with_options(&text, options).map_err(|error| {
        let message = format!("the SVG document is truncated or malformed: {error}");
        let position = error.pos();
        // The parser gives the very start for a fault that has no place, such as an early end.
        if (position.row, position.col) == (1, 1) {
            return Error::input(message);
        }
        Error::input(message).with_position(position.row as usize, Some(position.col as usize))
    })?;
    let root = document.root_element();
    if name(root) != "svg" {
        return Err(Error::input(format!(
            "the outermost element is '{:.40}', not 'svg'",
            name(root)
        )));
    }
    let breaks: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
    let (mut model, mut pending) = (Model::default(), vec![(root, Matrix3::<f64>::identity())]);
    while let Some((node, outer)) = pending.pop() {
        let (name, line) = (
            name(node),
            breaks.partition_point(|&at| at < node.range().start) + 1,
        );
        let mut add = |shape| record(&mut model, &name, line, shape);
        let is_outline = |node: Node| OUTLINES.contains(&self::name(node).as_str());
        if node == root || matches!(name.as_str(), "g" | "a") {
            match transform(node) {
                Ok(own) => pending.extend(
                    node.children()
                        .rev()
                        .filter(Node::is_element)
                        .map(|n| (n, outer * own)),
                ),
                Err(error) => add(Err(error)),
            }
        } else if is_outline(node) {
            match transform(node).and_then(|own| Ok((outer * own, outline(node)?))) {
                Ok((_, subpaths)) if subpaths.is_empty() => {
                    add(Err(Error::input("it draws nothing")))
                }
                Ok((map, subpaths)) => subpaths
                    .into_iter()
                    .for_each(|subpath| add(placed(subpath, &map))),
                Err(error) => add(Err(error)),
            }
        } else if matches!(
            name.as_str(),
            "text" | "image" | "use" | "foreignobject" | "svg" | "switch"
        ) {
            add(Err(Error::method(
                "this element is not read; convert it to paths",
            )));
        } else if node.descendants().any(is_outline) {
            add(Err(Error::method(
                "the outlines in it are not drawn where they stand",
            )));
        }
    }
    Ok(model)
}

/// Refuses deep nesting before the parser meets it.
fn check_depth(text: &str) -> Result<()> {
    let (mut rest, mut depth) = (text, 0usize);
    while let Some((_, tag)) = rest.split_once('<') {
        let opaque = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")]
            .into_iter()
            .find(|pair| tag.starts_with(pair.0));
        rest = opaque.map_or(tag, |(_, end)| {
            tag.split_once(end).map_or("", |(_, after)| after)
        });
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.starts_with(['!', '?']) {
            let mut quote = None;
            let end = tag.find(|c| {
                if quote.map_or(c == '"' || c == '\'', |open| open == c) {
                    quote = quote.xor(Some(c));
                }
                c == '<' || c == '>' && quote.is_none()
            });
            depth += usize::from(!end.is_some_and(|end| tag[..=end].ends_with("/>")));
        }
        if depth > MAX_DEPTH {
            return Err(Error::limit("the nesting of elements", MAX_DEPTH));
        }
    }
    Ok(())
}

fn name(node: Node) -> String {
    node.tag_name().name().to_ascii_lowercase()
}

fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let mut own = node
        .attributes()
        .filter(|attribute| attribute.namespace().is_none());
    own.find(|attribute| attribute.name().eq_ignore_ascii_case(name))
        .map(|attribute| attribute.value().trim())
}

fn transform(node: Node) -> Result<Matrix3<f64>> {
    let lowercase = |name| {
        attribute(node, name)
            .unwrap_or_default()
            .to_ascii_lowercase()
    };
    let is_styled = lowercase("style")
        .split(';')
        .any(|rule| rule.trim_start().starts_with("transform"));
    if is_styled || attribute(node, "transform-origin").is_some() {
        return Err(Error::method(
            "a transform in 'style' or a 'transform-origin' is not applied",
        ));
    }
    let list = lowercase("transform")
        .replace("skewx", "skewX")
        .replace("skewy", "skewY");
    let Transform { a, b, c, d, e, f } =
        parse(if list == "none" { "" } else { &list }, "a transform")?;
    Ok(Matrix3::new(a, c, e, b, d, f, 0.0, 0.0, 1.0))
}

fn placed(mut subpath: Subpath, map: &Matrix3<f64>) -> Result<Geometry> {
    for point in subpath.iter_mut().flatten() {
        let image = map * Vector3::new(point[0], point[1], 1.0);
        (point[0], point[1]) = (image.x, image.y);
    }
    Geometry::subpath(subpath)
}

/// An attribute in user units, of which there are 96 to the inch.
fn length(node: Node, name: &str) -> Result<Option<f64>> {
    let Some(text) = attribute(node, name)
        .map(str::to_ascii_lowercase)
        .filter(|text| text != "auto")
    else {
        return Ok(None);
    };
    let Length { number, unit } = parse(&text, &format!("a length for '{name}'"))?;
    let per_inch = match unit {
        LengthUnit::None | LengthUnit::Px => 96.0,
        LengthUnit::In => 1.0,
        LengthUnit::Cm => 2.54,
        LengthUnit::Mm => 25.4,
        LengthUnit::Pt => 72.0,
        LengthUnit::Pc => 6.0,
        _ => {
            return Err(Error::method(format!(
                "'{name}' is relative to a font or a viewport, which is not read"
            )));
        }
    };
    if number < 0.0 && matches!(name, "r" | "rx" | "ry" | "width" | "height") {
        return Err(Error::input(format!("'{name}' is negative")));
    }
    Ok(Some(number * (96.0 / per_inch)))
}

fn outline(node: Node) -> Result<Vec<Subpath>> {
    let pair = |x, y| {
        Ok::<_, Error>(Point::new(
            length(node, x)?.unwrap_or(0.0),
            length(node, y)?.unwrap_or(0.0),
        ))
    };
    let radii = || {
        let (x, y) = (length(node, "rx")?, length(node, "ry")?);
        Ok::<_, Error>(Point::new(x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0)))
    };
    let mut pen = Pen::default();
    match name(node).as_str() {
        "path" => return subpaths(attribute(node, "d").unwrap_or_default()),
        "line" => {
            pen.move_to(pair("x1", "y1")?);
            pen.draw(&[pair("x2", "y2")?]);
        }
        "rect" => rectangle(
            &mut pen,
            pair("x", "y")?,
            pair("width", "height")?,
            radii()?,
        ),
        "circle" => ellipse(&mut pen, pair("cx", "cy")?, pair("r", "r")?),
        "ellipse" => ellipse(&mut pen, pair("cx", "cy")?, radii()?),
        name => {
            let numbers = NumberListParser::from(attribute(node, "points").unwrap_or_default());
            let numbers =
                numbers.map(|number| number.map_err(|error| Error::input(error).at("'points'")));
            let numbers = numbers.collect::<Result<Vec<_>>>()?;
            let ([first, others @ ..], []) = numbers.as_chunks::<2>() else {
                return Err(Error::input("'points' is not a list of pairs"));
            };
            pen.move_to((*first).into());
            others.iter().for_each(|&point| pen.draw(&[point.into()]));
            if name == "polygon" {
                pen.close();
            }
        }
    }
    Ok(pen.finish())
}

fn ellipse(pen: &mut Pen, center: Point, radii: Point) {
    if radii.min() > 0.0 {
        pen.move_to(center + Point::new(radii.x, 0.0));
        for direction in [Point::y(), -Point::x(), -Point::y(), Point::x()] {
            pen.arc(
                center + radii.component_mul(&direction),
                &quarter_turn(radii),
                QUARTER,
            );
        }
    }
}

fn rectangle(pen: &mut Pen, corner: Point, size: Point, radii: Point) {
    if size.min() == 0.0 {
        return;
    }
    let radii = if radii.min() > 0.0 {
        radii.inf(&(size / 2.0))
    } else {
        Point::zeros()
    };
    let [xs, ys] = [0, 1]
        .map(|k| [0.0, radii[k], size[k] - radii[k], size[k]].map(|offset| corner[k] + offset));
    let point = |(i, j): (usize, usize)| Point::new(xs[i], ys[j]);
    pen.move_to(point((1, 0)));
    for (side, turn) in [
        ((2, 0), (3, 1)),
        ((3, 2), (2, 3)),
        ((1, 3), (0, 2)),
        ((0, 1), (1, 0)),
    ] {
        pen.draw(&[point(side)]);
        if radii.x > 0.0 {
            pen.arc(point(turn), &quarter_turn(radii), QUARTER);
        }
    }
}
