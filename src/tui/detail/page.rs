//! [`DetailPage`]: the text of the detail pane before it is wrapped, with the pieces that pages of
//! all kinds are made of. `row_page.rs` and `entry_page.rs` fill it.

use super::row_analysis::RowAnalysis;
use crate::check::Finding;
use crate::model::{EntryId, Project};
use crate::report::prose::{Para, Role};
use crate::report::text::findings::slip::did_you_mean;
use crate::report::text::findings::{explanation, finding};
use crate::report::text::formula_outline::FormulaOutline;

/// The most uses of an entry that a page lists.
pub const MAX_USES: usize = 60;
/// Alt+1 to Alt+9 edit the numbered rules, so later ones have no key.
const MAX_RULE_KEY: usize = 9;

#[derive(Default)]
pub struct DetailPage {
    pub title: Para,
    /// Stands at the right of the pane's top border.
    pub note: Para,
    pub body: Vec<Para>,
    /// The entry's formula, which can only be laid out once the width is known.
    pub formula: Option<(FormulaPlace, FormulaOutline)>,
    /// The entry that the page is about.
    pub entry: Option<EntryId>,
    /// The rules that the page's explanations blame, in the order of their numbers.
    pub numbered_rules: Vec<EntryId>,
}

#[derive(Clone, Copy)]
pub enum FormulaPlace {
    /// In place of the first paragraph, which has its bare text.
    Top,
    /// Before the paragraph with this index, if it says more than the bare text. Findings thus stay
    /// in sight however long it is.
    Before(usize),
}

impl DetailPage {
    /// Returns the paragraphs, with the formula laid out for this width.
    pub fn paras(&self, width: usize) -> Vec<Para> {
        let mut paras = self.body.clone();
        match &self.formula {
            Some((FormulaPlace::Top, outline)) => drop(paras.splice(..1, outline.paras(width))),
            Some((FormulaPlace::Before(index), outline)) if outline.is_telling(width) => {
                let group = [Para::new()].into_iter().chain(outline.paras(width));
                paras.splice(*index..*index, group);
            }
            _ => {}
        }
        paras
    }

    /// Adds a group of paragraphs, with an empty line before it. An empty group adds nothing.
    pub fn add_group(&mut self, group: impl IntoIterator<Item = Para>) {
        let mut group = group.into_iter().peekable();
        if group.peek().is_some() && !self.body.is_empty() {
            self.body.push(Para::new());
        }
        self.body.extend(group);
    }

    /// Adds a group of one paragraph with one role.
    pub fn add_text(&mut self, role: Role, text: impl AsRef<str>) {
        self.add_group([Para::of(role, text)]);
    }

    /// Adds a finding with its explanation and its keys. While there is no explanation, it shows
    /// the formulas that the finding is about.
    pub fn add_finding(
        &mut self,
        project: &Project,
        finding: &Finding,
        row_analysis: &RowAnalysis,
    ) {
        let fault = finding.fault;
        let headline = finding::headline(project, finding)
            .plain("  ")
            .then(row_analysis.second_opinion(fault));
        self.add_group([headline]);
        let correction = row_analysis.correction(fault);
        self.body
            .extend(correction.and_then(|repair| did_you_mean(project, repair, self.entry)));
        self.body.push(finding::statement(project, fault));

        let first_number = self.numbered_rules.len() + 1;
        self.body.extend(match row_analysis.explanation(fault) {
            Some(Ok(why)) => {
                explanation::explanation(project, fault, why, &mut self.numbered_rules)
            }
            Some(Err(why)) => vec![Para::of(Role::Error, why.to_string())],
            None => finding::formulas(project, fault),
        });
        let last_number = self.numbered_rules.len().min(MAX_RULE_KEY);
        self.body.push(keys_for_finding(first_number, last_number));
    }
}

/// Names the keys that act on a finding whose explanation has numbered these rules.
fn keys_for_finding(first_number: usize, last_number: usize) -> Para {
    let keys = Para::of(Role::Key, "r")
        .dim(" repairs  ")
        .push(Role::Key, "x")
        .dim(" waives  ");
    if first_number > last_number {
        return keys;
    }
    let rule_keys = if first_number == last_number {
        format!("Alt+{first_number}")
    } else {
        format!("Alt+{first_number}…{last_number}")
    };
    keys.push(Role::Key, rule_keys).dim(" edits that rule")
}
