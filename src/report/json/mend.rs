//! The JSON of the commands that explain and mend findings: `explain`, `repair`, `edit` and
//! `propose`. `exchange` prints the same as `edit`.

use std::num::NonZeroUsize;

use serde::Serialize;

use super::orders::OrdersDeltaJson;
use super::shared::{
    FindingJson, QuotedCount, SuspectedGapJson, WaivedFindingJson, literals, optional_formula,
    trimmed_texts,
};
use crate::advice::effect::Effect;
use crate::advice::explain::{Evidence, Example, Explanation};
use crate::advice::position_table::{PositionTable, RowState};
use crate::advice::propose::{NoProposal, Proposals};
use crate::check::{Fault, ValidityRule};
use crate::model::{Edit, PositionId, Project, VirtualNode};
use crate::queries::orders::OrdersDelta;
use crate::queries::requests::{
    EntryExplanation, EntryFindings, LimitCount, RepairGroup, RepairSubject,
};
use crate::report::codes::{codes, sorted_codes, type_codes};
use crate::report::text::action::describe_edit;
use crate::report::text::findings::explanation;

/// The output of `bomproof explain`.
#[derive(Serialize)]
pub struct ExplainJson {
    findings: Vec<ExplainedFindingJson>,
    waived: Vec<WaivedFindingJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    suspected_gap: Option<SuspectedGapJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    table: Option<PositionTableJson>,
    /// This is there only for a limit whose vehicles could be counted.
    #[serde(skip_serializing_if = "Option::is_none")]
    vehicles: Option<LimitCountJson>,
}

#[derive(Serialize)]
struct ExplainedFindingJson {
    #[serde(flatten)]
    finding: FindingJson,
    evidence: ExplanationJson,
}

#[derive(Serialize)]
struct LimitCountJson {
    passing: String,
    failing: String,
}

impl ExplainJson {
    pub fn new(project: &Project, entry: &EntryFindings, explained: &EntryExplanation) -> Self {
        let mut findings = Vec::new();
        for (finding, why) in &explained.findings {
            findings.push(ExplainedFindingJson {
                finding: FindingJson::new(project, finding),
                evidence: ExplanationJson::new(project, finding.fault, why),
            });
        }
        let vehicles = match &explained.limit_count {
            Some(LimitCount::Counted([passing, failing])) => Some(LimitCountJson {
                passing: passing.some.to_string(),
                failing: failing.some.to_string(),
            }),
            Some(LimitCount::Undecided) | None => None,
        };
        let gap = entry.suspected_gap.as_ref();
        let table = explained.table.as_ref();
        Self {
            findings,
            waived: WaivedFindingJson::list(project, &entry.waived),
            suspected_gap: gap.map(|gap| SuspectedGapJson::new(project, gap)),
            table: table.map(|table| PositionTableJson::new(project, table)),
            vehicles,
        }
    }
}

/// Says why a finding holds in one of its types.
#[derive(Serialize)]
struct ExplanationJson {
    #[serde(rename = "type")]
    product_type: String,
    #[serde(flatten)]
    evidence: EvidenceJson,
    /// The paragraphs of the explanation that the text output gives.
    text: Vec<String>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum EvidenceJson {
    /// These rules make it impossible that a vehicle has what the finding is about.
    Impossible { rules: Vec<String> },
    /// Some vehicles show the fault. Each list has one element for each of them.
    Vehicles {
        vehicles: Vec<Vec<String>>,
        options_that_matter: Vec<Vec<String>>,
        /// The formula is exact for all vehicles of the type, or else it is `null`.
        hit: Vec<Option<String>>,
        /// This is there if a formula holds only among the vehicles that have a certain assembly.
        #[serde(skip_serializing_if = "Option::is_none")]
        hit_in_list: Option<Vec<Option<String>>>,
    },
}

impl ExplanationJson {
    fn new(project: &Project, fault: Fault, why: &Explanation) -> Self {
        let evidence = match &why.evidence {
            Evidence::Impossible(impossibility) => {
                let rules = impossibility.validity_rules.iter();
                EvidenceJson::Impossible {
                    rules: codes(project, rules.flat_map(ValidityRule::entries)),
                }
            }
            Evidence::Vehicles(examples) => EvidenceJson::of_examples(project, examples),
        };
        let paras = explanation::explanation(project, fault, why, &mut Vec::new());
        Self {
            product_type: project.code(why.product_type).into(),
            evidence,
            text: trimmed_texts(&paras),
        }
    }
}

impl EvidenceJson {
    fn of_examples(project: &Project, examples: &[Example]) -> Self {
        let options = |example: &Example| sorted_codes(project, &example.options);
        let deciding = |example: &Example| literals(project, &example.deciding_options);
        let hit = |example: &Example| optional_formula(project, &example.hit);
        let exact_hit = |example: &Example| match example.hit_among {
            Some(_) => None,
            None => hit(example),
        };
        let is_in_list = examples.iter().any(|example| example.hit_among.is_some());
        Self::Vehicles {
            vehicles: examples.iter().map(options).collect(),
            options_that_matter: examples.iter().map(deciding).collect(),
            hit: examples.iter().map(exact_hit).collect(),
            hit_in_list: is_in_list.then(|| examples.iter().map(hit).collect()),
        }
    }
}

/// Says which vehicles get which materials at a position.
#[derive(Serialize)]
struct PositionTableJson {
    /// This is `null` if all types have the same table.
    #[serde(rename = "type")]
    product_type: Option<String>,
    complete: bool,
    rows: Vec<PositionRowJson>,
}

#[derive(Serialize)]
struct PositionRowJson {
    /// This is `null` if no short formula describes the row's vehicles.
    when: Option<String>,
    materials: Vec<String>,
    state: &'static str,
}

impl PositionTableJson {
    fn new(project: &Project, table: &PositionTable) -> Self {
        let rows = table.rows.iter().map(|row| PositionRowJson {
            when: optional_formula(project, &row.when),
            materials: codes(project, row.gets.iter().copied()),
            state: match row.state {
                RowState::Gap => "gap",
                RowState::Overlap => "overlap",
                RowState::Filled => "filled",
                RowState::Empty => "empty",
            },
        });
        Self {
            product_type: table.product_type.map(|id| project.code(id).into()),
            complete: table.is_complete,
            rows: rows.collect(),
        }
    }
}

/// Says what an edit changes, and which findings it mends and causes. The default is no edit.
#[derive(Default, Serialize)]
pub struct EditJson {
    changes: Vec<EditedValueJson>,
    mends: Vec<FindingJson>,
    causes: Vec<FindingJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    orders: Option<OrdersDeltaJson>,
}

#[derive(Serialize)]
struct EditedValueJson {
    id: String,
    key: &'static str,
    old: Option<String>,
    new: Option<String>,
}

impl EditJson {
    pub fn new(before: &Project, edit: &Edit, effect: &Effect) -> Self {
        let after = before.after(edit);
        let changes = before.changes(&after, edit).into_iter();
        let changes = changes.map(|change| EditedValueJson {
            id: after.code(change.id).into(),
            key: change.key.name(),
            old: change.old.map(|value| value.to_string()),
            new: change.new.map(|value| value.to_string()),
        });
        Self {
            changes: changes.collect(),
            mends: FindingJson::list(before, &effect.mended),
            causes: FindingJson::list(&after, &effect.caused),
            orders: None,
        }
    }

    pub fn with_orders(self, orders: Option<&OrdersDelta>) -> Self {
        Self {
            orders: orders.map(OrdersDeltaJson::new),
            ..self
        }
    }
}

/// The output of `bomproof repair`.
#[derive(Serialize)]
pub struct RepairsJson {
    repairs: Vec<RepairJson>,
    /// The number of the repair that `--apply` has saved.
    #[serde(skip_serializing_if = "Option::is_none")]
    applied: Option<QuotedCount>,
}

#[derive(Serialize)]
struct RepairJson {
    #[serde(flatten)]
    edit: EditJson,
    /// Repairs are numbered from 1, through all findings of the entry.
    number: QuotedCount,
    title: String,
    #[serde(flatten)]
    subject: RepairSubjectJson,
}

/// Adds either the field `finding` or the field `suspected_gap`.
#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
enum RepairSubjectJson {
    Finding(FindingJson),
    SuspectedGap(SuspectedGapJson),
}

impl RepairsJson {
    pub fn new(project: &Project, groups: &[RepairGroup], applied: Option<NonZeroUsize>) -> Self {
        let mut repairs = Vec::new();
        for group in groups {
            for repair in &group.repairs {
                let subject = match &group.subject {
                    RepairSubject::Finding(finding) => {
                        RepairSubjectJson::Finding(FindingJson::new(project, finding))
                    }
                    RepairSubject::SuspectedGap(gap, _) => {
                        RepairSubjectJson::SuspectedGap(SuspectedGapJson::new(project, gap))
                    }
                };
                repairs.push(RepairJson {
                    edit: EditJson::new(project, &repair.edit, &repair.effect),
                    number: QuotedCount(repairs.len() + 1),
                    title: describe_edit(&repair.edit),
                    subject,
                });
            }
        }
        Self {
            repairs,
            applied: applied.map(|number| QuotedCount(number.get())),
        }
    }
}

/// The output of `bomproof propose` for one node. The default says that there is no proposal.
#[derive(Default, Serialize)]
pub struct ProposalsJson {
    proposals: Vec<ProposalJson>,
    /// Without a proposal, this adds no fields.
    #[serde(flatten)]
    derivation: Option<DerivationJson>,
}

#[derive(Serialize)]
struct ProposalJson {
    method: &'static str,
    formula: String,
}

#[derive(Serialize)]
struct DerivationJson {
    /// The types in which accepting a proposal would reveal a gap.
    gap_types: Vec<String>,
    /// The options that every variant needs or excludes.
    necessary: Vec<String>,
    /// The type-determining options that the proposals leave out.
    eliminated: Vec<String>,
}

impl ProposalsJson {
    pub fn new(project: &Project, proposals: &Proposals) -> Self {
        let list = proposals.list.iter().map(|proposal| ProposalJson {
            method: proposal.method.name(),
            formula: project.print_standard(&proposal.formula),
        });
        Self {
            proposals: list.collect(),
            derivation: Some(DerivationJson {
                gap_types: type_codes(project, &proposals.gap_types),
                necessary: literals(project, &proposals.necessary),
                eliminated: codes(project, proposals.eliminated.iter().copied()),
            }),
        }
    }
}

/// The output of `bomproof propose` without a node.
#[derive(Serialize)]
pub struct ProposalReviewJson {
    nodes: Vec<NodeProposalsJson>,
    virtual_nodes: Vec<SuggestedNodeJson>,
}

#[derive(Serialize)]
struct NodeProposalsJson {
    #[serde(flatten)]
    proposals: ProposalsJson,
    id: String,
}

/// Materials that share a category, and could be made a virtual node.
#[derive(Serialize)]
struct SuggestedNodeJson {
    category: Option<String>,
    materials: Vec<String>,
}

impl ProposalReviewJson {
    pub fn new(
        project: &Project,
        by_position: &[(PositionId, Result<Proposals, NoProposal>)],
        suggested: &[VirtualNode],
    ) -> Self {
        let nodes = by_position
            .iter()
            .map(|(position, proposals)| NodeProposalsJson {
                proposals: match proposals {
                    Ok(proposals) => ProposalsJson::new(project, proposals),
                    Err(_) => ProposalsJson::default(),
                },
                id: project.code(*position).into(),
            });
        let virtual_nodes = suggested.iter().map(|node| SuggestedNodeJson {
            category: node.label.name.clone(),
            materials: codes(project, node.materials.iter().copied()),
        });
        Self {
            nodes: nodes.collect(),
            virtual_nodes: virtual_nodes.collect(),
        }
    }
}
