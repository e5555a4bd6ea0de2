//! The tree of an IGES file: subfigures (308) with their instances (408), and solids (186) with theirs (430, 184).
//!
//! The top level is what no other entity uses. The flags of the directory say that too, but not in every file.

use rustc_hash::{FxHashMap, FxHashSet};

use super::faces::{Shared, Topology};
use super::fields::Fields;
use super::placement::Transform;
use super::role::{Role, describe, entity_name};
use super::sections::{Entry, File};
use crate::cad::read::folder::Folder;
use crate::cad::read::tree::Tree;
use crate::error::{Error, Result};
use crate::shape::boundary::{Part, Placement};

/// The forms of an associativity (402) that are groups.
const GROUPS: [i64; 4] = [1, 7, 14, 15];

/// The form of an associativity that gives a bounded plane its holes.
const SINGLE_PARENT: i64 = 9;

pub(super) struct Builder<'a> {
    file: &'a File<'a>,
    tree: &'a mut Tree,
    folder: &'a mut Folder,
    shared: Shared,
    /// The planes that are holes in each bounded plane.
    holes: FxHashMap<u64, Vec<u64>>,
    /// The component of each entity that is placed.
    components: FxHashMap<u64, usize>,
    /// Those entities whose components are still empty.
    pending: Vec<u64>,
}

impl<'a> Builder<'a> {
    pub fn new(file: &'a File<'a>, tree: &'a mut Tree, folder: &'a mut Folder) -> Self {
        Self {
            file,
            tree,
            folder,
            shared: Shared::default(),
            holes: FxHashMap::default(),
            components: FxHashMap::default(),
            pending: Vec::new(),
        }
    }

    /// Fills `root` with the top level.
    pub fn build(mut self, root: usize) -> Result<()> {
        let file = self.file;
        let (mut used, mut grouped) = (FxHashSet::default(), Vec::new());
        for id in file.ids() {
            let entry = file.entry(id)?;
            // An entity that cannot be read is listed when its turn comes.
            let members = file.members(&entry).unwrap_or_default();
            match (entry.kind, entry.form, &members[..]) {
                (402, SINGLE_PARENT, [parent, holes @ ..])
                    if file.entry(*parent).is_ok_and(|entry| entry.kind == 108) =>
                {
                    used.extend(holes);
                    self.holes.insert(*parent, holes.into());
                }
                (402, ..) => {}
                (308, ..) => {
                    self.component(id);
                    grouped.extend(members);
                }
                _ => used.extend(members),
            }
        }
        used.extend(self.ungrouped(grouped));
        let is_top = |&id: &u64| {
            !used.contains(&id) && file.entry(id).is_ok_and(|entry| stands_alone(&entry))
        };
        self.fill(root, file.ids().filter(is_top).collect())?;

        while let Some(id) = self.pending.pop() {
            let entry = file.entry(id)?;
            let members = if entry.kind == 308 {
                file.members(&entry)
            } else {
                Ok(vec![id])
            };
            match members {
                Ok(members) if entry.kind == 186 || entry.kind == 514 => {
                    let parts = self.part(&members, entry.kind == 186 || entry.form != 2)?;
                    self.tree.components[self.components[&id]]
                        .parts
                        .extend(parts);
                }
                Ok(members) => self.fill(self.components[&id], self.ungrouped(members))?,
                Err(error) => self.tree.skip(id, &entity_name(file, id), &error),
            }
        }
        file.allowance.check()
    }

    /// Some entities, each once, with groups replaced by their members.
    fn ungrouped(&self, mut pending: Vec<u64>) -> Vec<u64> {
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        pending.reverse();
        while let Some(id) = pending.pop() {
            match self.file.entry(id) {
                _ if !seen.insert(id) => {}
                Ok(entry) if entry.kind == 402 && GROUPS.contains(&entry.form) => {
                    pending.extend(self.file.members(&entry).unwrap_or_default().iter().rev());
                }
                _ => found.push(id),
            }
        }
        found
    }

    fn component(&mut self, id: u64) -> usize {
        *self.components.entry(id).or_insert_with(|| {
            self.pending.push(id);
            let name = self.file.name(id).unwrap_or_default();
            self.tree.component(format!("entity {id}"), &name)
        })
    }

    fn fill(&mut self, index: usize, members: Vec<u64>) -> Result<()> {
        let (file, mut loose) = (self.file, Vec::new());
        for id in members {
            let outcome = file.follow(id, &[], |entry, chain| {
                let role = describe(entry).map(|(role, _)| role);
                let children = match (entry.kind, role) {
                    (514, _) if entry.form == 2 && entry.matrix == 0 => {
                        loose.push(id);
                        Vec::new()
                    }
                    (186 | 514, _) => vec![(
                        self.component(id),
                        file.transform(entry, chain)?.placement()?,
                    )],
                    (184 | 408 | 430, _) => self.instances(entry, chain)?,
                    (416, _) if entry.form == 1 => {
                        let child =
                            self.folder
                                .refer(file.fields(entry)?.text(1), id, self.tree)?;
                        vec![(child, file.transform(entry, chain)?.placement()?)]
                    }
                    (412 | 414, _) | (_, Some(Role::Unhandled)) => {
                        return Err(Error::input("this type of entity is not handled"));
                    }
                    (_, Some(Role::Trimmed(_) | Role::Surface)) => {
                        loose.extend((!file.is_datum(id, entry)).then_some(id));
                        Vec::new()
                    }
                    _ => Vec::new(),
                };
                self.tree.components[index].children.extend(children);
                Ok(())
            });
            if let Err(error) = outcome {
                self.tree.skip(id, &entity_name(file, id), &error);
            }
        }
        let parts = self.part(&loose, false)?;
        self.tree.components[index].parts.extend(parts);
        Ok(())
    }

    fn part(&mut self, members: &[u64], is_solid: bool) -> Result<Option<usize>> {
        /// The place of the smallest distance that the exporter tells apart, among the global parameters.
        const RESOLUTION: usize = 18;
        let resolution = self
            .file
            .global
            .text(RESOLUTION)
            .replace(['D', 'd'], "E")
            .parse();
        let part = Part {
            is_solid,
            uncertainty: resolution
                .ok()
                .filter(|length: &f64| length.is_normal())
                .map_or(0.0, f64::abs),
            ..Part::default()
        };
        let mut topology = Topology::new(self.file, &mut self.shared, part);
        for id in members {
            topology.add(
                *id,
                true,
                self.holes.get(id).map_or(&[], Vec::as_slice),
                &[],
            );
        }
        topology.finish(self.tree)
    }

    /// What an instance of a subfigure or a solid, or an assembly of solids, places.
    fn instances(&mut self, entry: &Entry, chain: &[u64]) -> Result<Vec<(usize, Placement)>> {
        let file = self.file;
        let (mut fields, outer) = (file.fields(entry)?, file.transform(entry, chain)?);
        let mut placed = Vec::new();
        if entry.kind == 184 {
            for item in fields.pointers()? {
                placed.push((item, file.matrix(fields.pointer()?, chain)?));
            }
        } else if entry.kind == 408 {
            let item = fields.pointer()?;
            let [x, y, z, scale] = [(); 4].map(|()| optional(&mut fields));
            let scale = Some(scale?).filter(|&scale| scale != 0.0).unwrap_or(1.0);
            placed.push((item, Transform::scaled(scale, [x?, y?, z?].into())));
        } else {
            placed.push((fields.pointer()?, Transform::identity()));
        }
        let mut children = Vec::new();
        for (item, inner) in placed {
            // A solid's component leaves its matrix out, and so does a subfigure's.
            let mut transform = outer.after(&inner);
            let definition = file.entry(item)?;
            if matches!(definition.kind, 186 | 308 | 514) {
                transform = transform.after(&file.transform(&definition, chain)?);
            }
            children.push((self.component(item), transform.placement()?));
        }
        Ok(children)
    }
}

/// A number that is 0 if the record ends before it.
fn optional(fields: &mut Fields) -> Result<f64> {
    if fields.left() == 0 {
        Ok(0.0)
    } else {
        fields.number()
    }
}

/// Whether an entity that nothing is known to use belongs to the model.
fn stands_alone(entry: &Entry) -> bool {
    match describe(entry) {
        Some((Role::Surface | Role::Unhandled, _)) => !entry.dependent && !entry.is_auxiliary,
        _ => !entry.is_auxiliary,
    }
}

impl File<'_> {
    /// The entities that may hold faces and that an entity is made of or groups.
    pub fn members(&self, entry: &Entry) -> Result<Vec<u64>> {
        let after = |skipped: usize| {
            let mut fields = self.fields(entry)?;
            fields.skip(skipped);
            Ok::<_, Error>(fields)
        };
        let flagged = |mut fields: Fields| -> Result<Vec<u64>> {
            (0..fields.pointer()?)
                .map(|_| Ok(fields.counts::<2>()?[0]))
                .collect()
        };
        Ok(match (entry.kind, entry.form) {
            (144 | 408 | 412 | 414 | 430 | 510, _) => vec![after(0)?.pointer()?],
            (142 | 143, _) => vec![after(1)?.pointer()?],
            (141, _) => vec![after(2)?.pointer()?],
            (140, _) => vec![after(4)?.pointer()?],
            (184, _) => after(0)?.pointers()?,
            (186, _) => [vec![after(0)?.pointer()?], flagged(after(2)?)?].concat(),
            (308, _) => after(2)?.pointers()?,
            (402, SINGLE_PARENT) => {
                let mut fields = after(1)?;
                (0..=fields.count()?)
                    .map(|_| Ok(fields.count()? as u64))
                    .collect::<Result<_>>()?
            }
            (402, form) if GROUPS.contains(&form) => after(0)?.pointers()?,
            // The planes that clip a view.
            (410, 0) => after(2)?.counts::<6>()?.into(),
            (514, _) => flagged(after(0)?)?,
            _ => Vec::new(),
        })
    }

    /// Whether an entity is a surface without bounds, and so no face.
    fn is_datum(&self, id: u64, entry: &Entry) -> bool {
        match entry.kind {
            108 => self.outline_of(entry).is_ok_and(|curve| curve.is_none()),
            140 => (self.basis(id, &Transform::identity(), &[]))
                .is_ok_and(|surface| surface.domain().contains(&None)),
            kind => matches!(kind, 190 | 192 | 194),
        }
    }

    /// The name of a subfigure, or the name property (406, form 15) of a solid.
    fn name(&self, id: u64) -> Option<String> {
        let entry = self.entry(id).ok()?;
        let mut fields = self.fields(&entry).ok()?;
        if entry.kind == 308 {
            return Some(fields.text(2).into());
        } else if entry.kind != 186 {
            return None;
        }
        // The voids and the associativities come before the properties.
        let [.., voids] = fields.counts::<3>().ok()?;
        fields.skip(2 * voids as usize);
        fields.pointers().ok()?;
        let mut properties = fields
            .pointers()
            .ok()?
            .into_iter()
            .filter_map(|id| self.entry(id).ok());
        let name = properties.find(|property| (property.kind, property.form) == (406, 15))?;
        Some(self.fields(&name).ok()?.text(2).into())
    }
}
