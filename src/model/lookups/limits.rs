//! Which properties and nodes the limits of a project read.
//!
//! A property is a named number of a material, such as its weight. A limit is a condition on such
//! numbers that every vehicle must meet.

use std::collections::BTreeSet;

use crate::model::entries::records::{LimitId, MaterialId, NodeId};
use crate::model::problem::Problem;
use crate::model::project::Project;
use crate::util::text::{did_you_mean, listed};

/// Returns the names of the properties that any material has.
pub fn all_properties(project: &Project) -> BTreeSet<&str> {
    project
        .materials
        .iter()
        .flat_map(|(_, material)| &material.properties)
        .map(|(name, _)| name.as_str())
        .collect()
}

/// Returns the names of the properties that any limit sums.
pub fn summed_properties(project: &Project) -> BTreeSet<&str> {
    project
        .limits
        .iter()
        .flat_map(|(_, limit)| limit.sums())
        .collect()
}

/// Refuses the name of a property that no material has.
pub fn known_property(project: &Project, name: &str) -> Result<(), Problem> {
    let all = all_properties(project);
    if all.contains(name) {
        return Ok(());
    }
    let mut help = did_you_mean(name, all.iter().copied());
    if help.is_none() && !all.is_empty() {
        help = Some(format!("there are {}", listed(&all, 8)));
    }
    Err(Problem::new(format!("no material has the property `{name}`")).help(help))
}

/// Returns how many variants lack the property and so count as 0 in its sum, and how many variants
/// there are in all.
pub fn materials_lacking(project: &Project, property: &str) -> [usize; 2] {
    let materials = project.materials.iter().map(|(_, material)| material);
    let variants = materials.filter(|material| !material.placeholder);
    let lacking = variants
        .clone()
        .filter(|variant| variant.property(property).is_none());
    [lacking.count(), variants.count()]
}

/// Returns the nodes whose materials the limit reads, by `value` or as part of a sum.
pub fn nodes_read_by(project: &Project, id: LimitId) -> BTreeSet<NodeId> {
    let sums = project[id].sums();
    let mut nodes = project[id].nodes();
    for (_, material) in project.materials.iter() {
        if material
            .properties
            .iter()
            .any(|(name, _)| sums.contains(name.as_str()))
        {
            nodes.insert(material.node);
        }
    }
    nodes
}

/// Says why a limit cannot be worked out for some vehicles. `lacking` is a variant that lacks a
/// property which the limit reads. Without one, the cause is a division by zero.
pub fn why_undefined(project: &Project, id: LimitId, lacking: Option<MaterialId>) -> String {
    let missing = lacking.and_then(|variant| {
        let (node, property) = project[id].values().find(|&(node, property)| {
            node == project[variant].node && project[variant].property(property).is_none()
        })?;
        Some(format!(
            "needs `{property}` of the variant `{}` at `{}`, which has no such property",
            project.code(variant),
            project.code(node)
        ))
    });
    format!(
        "the limit `{}` {}",
        project.code(id),
        missing.unwrap_or("divides by zero for some vehicles".into())
    )
}
