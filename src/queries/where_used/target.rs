//! Turns a name that the user has typed, or an entry that is selected in the workbench, into the
//! materials and the option whose uses `find_where_used` looks for.

use crate::model::{EntryId, EntryKind, MaterialId, OptionId, Problem, Project};
use crate::util::text::did_you_mean;

/// What a name stands for. It can be both materials and an option, since a part number may be the
/// same as an option's id.
#[derive(Clone, Debug)]
pub struct WhereUsedTarget {
    pub(super) materials: Vec<MaterialId>,
    pub(super) option: Option<OptionId>,
}

impl WhereUsedTarget {
    /// Looks the name up as a part number, as a material's id and as an option.
    pub fn named(project: &Project, name: &str) -> Result<Self, Problem> {
        let materials = project.materials_named(name);
        let option = project.names().suggesting(0).resolve(name).ok();
        if !materials.is_empty() || option.is_some() {
            return Ok(Self { materials, option });
        }
        let part_numbers = project
            .materials
            .iter()
            .filter_map(|(_, material)| material.part_number());
        let kinds = [EntryKind::Option, EntryKind::Material];
        let help =
            did_you_mean(name, part_numbers).or_else(|| project.names().suggest(name, &kinds));
        Err(Problem::new(format!("`{name}` is no part, material or option")).help(help))
    }

    /// Returns the name to show and the target for an option or a material. A material stands for
    /// all that have its part number.
    pub fn entry(project: &Project, id: EntryId) -> Result<(String, Self), Problem> {
        let (name, materials, option) = match id {
            EntryId::Option(option) => (project.code(id), Vec::new(), Some(option)),
            EntryId::Material(material) => match project[material].part_number() {
                Some(part) => (part, project.materials_named(part), None),
                None => (project.code(id), vec![material], None),
            },
            _ => return Err(Problem::new("select a material or an option")),
        };
        Ok((name.into(), Self { materials, option }))
    }
}
