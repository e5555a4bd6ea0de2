//! IGES files, in the fixed-width text form of version 5.3.
//!
//! A file is read in one of two ways: as a model of whole surfaces (`shapes`), or as an assembly of faces
//! (`components`, `faces` and `trims`). Both take their geometry from `surfaces` and `profiles`.

mod components;
mod conics;
mod faces;
mod fields;
mod placement;
mod profiles;
mod role;
mod ruled;
mod sections;
mod shapes;
mod splines;
mod surfaces;
mod trims;

use self::components::Builder;
use self::fields::Fields;
use self::sections::{File, is_iges};
use super::folder::Folder;
use super::tree::Tree;
use crate::error::Result;
use crate::shape::boundary::Placement;
use crate::shape::{Model, Unit};

/// The names and the sizes in metres of the units, in the order of their flags, from 1. Flag 3 defers to the name.
const UNITS: [(&str, f64); 11] = [
    ("IN", 0.0254),
    ("MM", 1e-3),
    ("INCH", 0.0254),
    ("FT", 0.3048),
    ("MI", 1609.344),
    ("M", 1.0),
    ("KM", 1e3),
    ("MIL", 2.54e-5),
    ("UM", 1e-6),
    ("CM", 1e-2),
    ("UIN", 2.54e-8),
];

/// The model, or `None` if the text is not IGES.
pub(super) fn read(text: &str) -> Option<Result<Model>> {
    is_iges(text).then(|| open(text).and_then(|(file, unit)| shapes::model(&file, unit)))
}

/// Fills a component with the file's assembly, or gives `None` if the text is not IGES.
pub(super) fn fill(
    text: &str,
    root: usize,
    tree: &mut Tree,
    folder: &mut Folder,
) -> Option<Result<()>> {
    is_iges(text).then(|| {
        let (file, unit) = open(text)?;
        // The file has one unit, so one placement converts all of it.
        let placement = Placement {
            scale: tree.scale(unit.map(|unit| unit.metres)),
            ..Placement::identity()
        };
        let top = tree.component("the top level".into(), "");
        tree.components[root].children.push((top, placement));
        Builder::new(&file, tree, folder).build(top)
    })
}

fn open(text: &str) -> Result<(File<'_>, Option<Unit>)> {
    let mut file = File::scan(text)?;
    let unit = unit(&mut file.global).map_err(|error| error.at("the global section"))?;
    Ok((file, unit))
}

/// The real length of one unit of the model, from global parameters 13 to 15: the scale, a flag and a name.
fn unit(global: &mut Fields) -> Result<Option<Unit>> {
    global.skip(12);
    let scale = if global.left() == 0 {
        0.0
    } else {
        global.number()?
    };
    let (flag, name) = (global.pointer()? as usize, global.text(14));
    let known = match flag {
        0 if name.is_empty() => UNITS.first(),
        0 | 3 => UNITS
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name)),
        _ => UNITS.get(flag - 1),
    };
    let metres = known.map(|(_, metres)| if scale > 0.0 { metres / scale } else { *metres });
    Ok(metres.filter(|metres| metres.is_normal()).map(Unit::of))
}
