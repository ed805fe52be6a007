//! What a limit is about.

use std::collections::BTreeSet;

use super::records::{Limit, LimitId, MaterialId, NodeId, formula_or_true};
use crate::formula::{Equation, Formula, Term};
use crate::model::problem::Problem;
use crate::model::project::Project;
use crate::util::text::{did_you_mean, listed};

impl Limit {
    pub fn formula(&self) -> &Formula {
        formula_or_true(&self.formula.0)
    }

    pub fn equations(&self) -> &[Equation] {
        self.formula
            .0
            .as_ref()
            .map_or(&[], |constraint| &constraint.equations)
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.formula
            .0
            .iter()
            .flat_map(|constraint| constraint.terms())
    }

    /// The node and property of each `value`.
    pub fn values(&self) -> impl Iterator<Item = (NodeId, &str)> {
        self.terms().filter_map(|term| {
            if let Term::Value { node, property } = term {
                Some((NodeId::at(*node), property.as_str()))
            } else {
                None
            }
        })
    }

    pub fn nodes(&self) -> BTreeSet<NodeId> {
        self.values().map(|(node, _)| node).collect()
    }

    /// The properties that it sums.
    pub fn sums(&self) -> BTreeSet<&str> {
        self.terms()
            .filter_map(|term| {
                if let Term::Sum(property) = term {
                    Some(property.as_str())
                } else {
                    None
                }
            })
            .collect()
    }
}

pub fn all_properties(project: &Project) -> BTreeSet<&str> {
    project
        .materials
        .iter()
        .flat_map(|(_, material)| &material.properties)
        .map(|(name, _)| name.as_str())
        .collect()
}

/// Those that limits sum.
pub fn summed_properties(project: &Project) -> BTreeSet<&str> {
    project
        .limits
        .iter()
        .flat_map(|(_, limit)| limit.sums())
        .collect()
}

pub fn known_property(project: &Project, name: &str) -> Result<(), Problem> {
    let all = all_properties(project);
    let help = || {
        did_you_mean(name, all.iter().copied())
            .or((!all.is_empty()).then(|| format!("there are {}", listed(&all, 8))))
    };
    all.contains(name)
        .then_some(())
        .ok_or_else(|| Problem::new(format!("no material has the property `{name}`")).help(help()))
}

/// How many variants count as 0 in a sum of the property, and how many there are in all.
pub fn materials_lacking(project: &Project, property: &str) -> [usize; 2] {
    let variants = || {
        project
            .materials
            .iter()
            .filter(|(_, material)| !material.placeholder)
    };
    [
        variants()
            .filter(|(_, material)| material.property(property).is_none())
            .count(),
        variants().count(),
    ]
}

/// The nodes whose materials the limit reads.
pub fn nodes_read_by(project: &Project, id: LimitId) -> BTreeSet<NodeId> {
    let sums = project[id].sums();
    let summed = project.materials.iter().filter(|(_, material)| {
        material
            .properties
            .iter()
            .any(|(name, _)| sums.contains(name.as_str()))
    });
    summed
        .map(|(_, material)| material.node)
        .chain(project[id].nodes())
        .collect()
}

/// Without a `lacking` variant, it is a division by zero.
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
