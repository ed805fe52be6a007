//! The JSON of `bomproof where-used`.

use serde::Serialize;

use super::shared::optional_formula;
use crate::model::{MaterialId, Project};
use crate::queries::where_used::{Usage, UsageCondition, WhereUsed};
use crate::report::codes::{codes, type_codes};
use crate::report::text::where_used::nodes_down_to;

/// The output of `bomproof where-used`.
#[derive(Serialize)]
pub struct WhereUsedJson {
    places: Vec<UsageJson>,
    /// The entries other than materials that name the option.
    named_by: Vec<String>,
}

impl WhereUsedJson {
    pub fn new(project: &Project, found: &WhereUsed) -> Self {
        let usages = found.usages.iter();
        Self {
            places: usages.map(|usage| UsageJson::new(project, usage)).collect(),
            named_by: codes(project, found.others.iter().copied()),
        }
    }
}

/// One material that has the part number or names the option.
#[derive(Serialize)]
struct UsageJson {
    #[serde(flatten)]
    material: UsedMaterialJson,
    /// The nodes from the top of the tree down to the material's node.
    nodes: Vec<String>,
    /// The part number of the assembly in whose parts list the material stands.
    #[serde(skip_serializing_if = "Option::is_none")]
    part_of: Option<String>,
    paths: Vec<VariantPathJson>,
    more_paths: bool,
    consists_of: Vec<UsedMaterialJson>,
}

/// A chain of variants that some vehicle has above the material, nearest first.
#[derive(Serialize)]
struct VariantPathJson {
    variants: Vec<String>,
    #[serde(flatten)]
    condition: UsageConditionJson,
}

impl UsageJson {
    fn new(project: &Project, usage: &Usage) -> Self {
        let paths = usage
            .paths
            .iter()
            .map(|(variants, condition)| VariantPathJson {
                variants: codes(project, variants.iter().copied()),
                condition: UsageConditionJson::new(project, Some(condition)),
            });
        let contents = usage.contents.iter().map(|content| {
            UsedMaterialJson::new(project, content.material, Some(&content.usage_condition))
        });
        let list = project.list_of(usage.material);
        Self {
            material: UsedMaterialJson::new(project, usage.material, usage.built_in.as_ref()),
            nodes: codes(project, nodes_down_to(project, usage.material)),
            part_of: list.map(|list| project.lists()[list].part.clone()),
            paths: paths.collect(),
            more_paths: usage.has_more_paths,
            consists_of: contents.collect(),
        }
    }
}

#[derive(Serialize)]
struct UsedMaterialJson {
    material: String,
    part: Option<String>,
    quantity: String,
    #[serde(flatten)]
    condition: UsageConditionJson,
}

impl UsedMaterialJson {
    fn new(project: &Project, id: MaterialId, condition: Option<&UsageCondition>) -> Self {
        Self {
            material: project.code(id).into(),
            part: project[id].part_number().map(String::from),
            quantity: project[id].quantity.to_string(),
            condition: UsageConditionJson::new(project, condition),
        }
    }
}

/// Says which vehicles get a material.
#[derive(Serialize)]
struct UsageConditionJson {
    types: Vec<String>,
    /// This is `null` if no short formula describes the vehicles.
    when: Option<String>,
}

impl UsageConditionJson {
    /// Converts the condition, where `None` means that no vehicle gets the material.
    fn new(project: &Project, condition: Option<&UsageCondition>) -> Self {
        match condition {
            Some(usage) => Self {
                types: type_codes(project, &usage.types),
                when: optional_formula(project, &usage.condition),
            },
            None => Self {
                types: Vec::new(),
                when: Some("false".into()),
            },
        }
    }
}
