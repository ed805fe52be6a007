//! Makes rules of the columns "Option" or "If", "Requires" and "Excludes". A row becomes one rule,
//! such as `CARGO -> LONG & M85 & !SUSP`.

use super::conditions::{
    ListItem, doubt_mixed_signs, joined, negated, one_of_each_family, read_list, spelled,
};
use crate::import::builder::{ImportBuilder, SourceLocation, Topic};
use crate::import::items::rows::ParsedRow;
use crate::import::layout::cell_words::Relation;
use crate::import::layout::restrictions::{Restriction, restriction, sentences};
use crate::import::layout::{Declared, DerivedRole, RecognisedTable};
use crate::model::{EntryKind, Item, Key, Problem};

/// One row of a table with requirements.
struct RuleRow<'a> {
    table: &'a RecognisedTable,
    declared: &'a Declared,
    location: &'a SourceLocation,
}

/// Gives each row of a table of rules its formula. A row without an "if" continues the one above.
pub fn complete_rules(
    rows: &mut Vec<ParsedRow>,
    table: &RecognisedTable,
    declared: &Declared,
    builder: &mut ImportBuilder,
) {
    if !table.layout.derives(&DerivedRole::CONSEQUENCES) {
        return;
    }
    let mut subject_above = None;
    rows.retain_mut(|parsed| {
        let row = RuleRow {
            table,
            declared,
            location: &parsed.location,
        };
        let own_subject = one_of_each_family(row.items(DerivedRole::If, builder), declared).0;
        let is_inherited =
            own_subject.is_none() && row.items(DerivedRole::IfNot, builder).is_empty();
        if !is_inherited {
            subject_above = own_subject;
        }
        let consequence = row.consequence(builder);
        let Some(formula) = row.formula(subject_above.as_deref(), consequence, builder) else {
            let has_formula = parsed.item.get(Key::Formula).is_some();
            if !has_formula && parsed.item.get(Key::Id).is_some() {
                let text = "the rule neither requires nor excludes anything, and was left out";
                builder.note(
                    Topic::Doubt,
                    format!("{}: {text}", parsed.location.describe()),
                );
            }
            return has_formula;
        };
        if parsed.item.get(Key::Formula).is_some() {
            let problem = Problem::new(
                "the row has both a formula and options that are required or excluded",
            );
            builder.fail(
                &parsed.location,
                problem.help("leave one out with --column 'HEADER=ignore'".to_owned()),
            );
        }
        if is_inherited && subject_above.is_some() {
            let text = "the rule names no option, and was read as about that of the row above";
            builder.note(
                Topic::Doubt,
                format!("{}: {text}", parsed.location.describe()),
            );
        }
        if is_inherited && subject_above.is_none() {
            builder.fail(
                &parsed.location,
                Problem::new("the rule does not say which option it is about"),
            );
        }
        let formula = builder.standard_formula(&formula);
        parsed.item.set(Key::Formula, Some(formula.as_str().into()));
        true
    });
}

/// Returns a rule for each row of a table of options that requires or excludes something.
pub fn rules_of_options(
    table: &RecognisedTable,
    declared: &Declared,
    builder: &mut ImportBuilder,
) -> Vec<ParsedRow> {
    let mut rules = Vec::new();
    for option in declared.options_of(table) {
        let row = RuleRow {
            table,
            declared,
            location: &option.location,
        };
        let stated = row
            .consequence(builder)
            .into_iter()
            .chain(row.restrictions(builder));
        let consequence = joined(stated, " & ");
        if let Some(formula) = row.formula(Some(&spelled(&option.id)), consequence, builder) {
            let formula = builder.standard_formula(&formula);
            let id = builder.free_rule_id(&format!("{}-needs", option.id));
            let rule = Item::new(EntryKind::Rule, &id).with(Key::Formula, formula.as_str());
            rules.push(ParsedRow::of(rule, option.location.clone()));
        }
    }
    rules
}

impl RuleRow<'_> {
    /// Returns the items of all columns with this role.
    fn items(&self, role: DerivedRole, builder: &mut ImportBuilder) -> Vec<ListItem> {
        let columns = self.table.layout.columns_with(role.into());
        let lists = columns.filter_map(|column| {
            let text = self.table.text_at(self.location.row, column.index)?;
            doubt_mixed_signs(&text, self.location, builder);
            Some(read_list(&text, &column.header, self.declared))
        });
        lists.flatten().collect()
    }

    /// Returns all that the row says about the vehicles with `subject`, if it says anything.
    fn formula(
        &self,
        subject: Option<&str>,
        consequence: Option<String>,
        builder: &mut ImportBuilder,
    ) -> Option<String> {
        let exceptions: Vec<String> = self
            .items(DerivedRole::IfNot, builder)
            .iter()
            .map(|item| negated(&item.formula))
            .collect();
        let implication = |condition: Option<String>, consequence: &str| {
            let condition = joined(condition.into_iter().chain(exceptions.clone()), " & ");
            format!("{} -> {consequence}", condition.unwrap_or("true".into()))
        };
        let own =
            consequence.map(|consequence| implication(subject.map(String::from), &consequence));
        let needing = self.any_of(DerivedRole::RequiredBy, builder);
        let of_others = needing
            .zip(subject)
            .map(|(others, subject)| implication(Some(others), subject));
        joined(own.into_iter().chain(of_others), " & ")
    }

    fn any_of(&self, role: DerivedRole, builder: &mut ImportBuilder) -> Option<String> {
        joined(
            self.items(role, builder)
                .into_iter()
                .map(|item| item.formula),
            " | ",
        )
    }

    /// Returns a formula for each sentence of the row that is understood. Any other that speaks of
    /// options or rules becomes a doubt.
    fn restrictions(&self, builder: &mut ImportBuilder) -> Vec<String> {
        let mut formulas = Vec::new();
        for column in self
            .table
            .layout
            .columns_with(DerivedRole::Restrictions.into())
        {
            let text = self
                .table
                .text_at(self.location.row, column.index)
                .unwrap_or_default();
            let cell = self.location.describe_cell(column.index, &column.header);
            for sentence in sentences(&text) {
                let Some(Restriction {
                    relation,
                    options,
                    is_any,
                }) = restriction(sentence, self.declared)
                else {
                    let is_rule =
                        Relation::of(sentence).is_some() || self.declared.is_mentioned_in(sentence);
                    let topic = if is_rule {
                        Topic::Doubt
                    } else {
                        Topic::Ignored
                    };
                    builder.note(
                        topic,
                        format!("{cell}: `{sentence}` was not read as a rule"),
                    );
                    continue;
                };
                let items = options.into_iter().map(ListItem::of);
                let formula = match relation {
                    Relation::Excludes => joined(items.map(|item| negated(&item.formula)), " & "),
                    Relation::Requires if is_any => joined(items.map(|item| item.formula), " | "),
                    Relation::Requires => one_of_each_family(items.collect(), self.declared).0,
                };
                if let Some(formula) = formula {
                    builder.note(
                        Topic::Guessed,
                        format!("{cell}: `{sentence}` was read as {formula}"),
                    );
                    formulas.push(formula);
                }
            }
        }
        formulas
    }

    /// Returns what must hold for the vehicles that the rule is about, if the row says anything.
    fn consequence(&self, builder: &mut ImportBuilder) -> Option<String> {
        let mut required = self.items(DerivedRole::Requires, builder);
        let mut excluded = self.items(DerivedRole::Excludes, builder);
        if let Some(column) = self
            .table
            .layout
            .columns_with(DerivedRole::Relation.into())
            .next()
        {
            let word = self
                .table
                .text_at(self.location.row, column.index)
                .unwrap_or_default();
            match Relation::of(&word) {
                Some(Relation::Requires) => {}
                Some(Relation::Excludes) => excluded.append(&mut required),
                None if required.is_empty() => {}
                None => {
                    let problem = Problem::new(format!(
                        "`{word}` says neither \"requires\" nor \"excludes\""
                    ));
                    let help = format!("say --word '{word}=requires' or --word '{word}=excludes'");
                    builder.fail_in_cell(
                        self.location,
                        column.index,
                        &column.header,
                        problem.help(help),
                    );
                }
            }
        }
        let is_mixed = required.len() > 1
            && required
                .last()
                .is_some_and(|last| last.formula.contains('|') && !last.formula.starts_with('('));
        let (required, has_alternatives) = one_of_each_family(required, self.declared);
        if (is_mixed || has_alternatives)
            && let Some(formula) = required
                .as_ref()
                .filter(|formula| is_mixed || !formula.contains('='))
        {
            let text =
                format!("what is required can be read in two ways, and was read as {formula}");
            builder.note(
                Topic::Doubt,
                format!("{}: {text}", self.location.describe()),
            );
        }
        let excluded = excluded.iter().map(|item| negated(&item.formula));
        let any = self.any_of(DerivedRole::RequiresAny, builder);
        joined(required.into_iter().chain(any).chain(excluded), " & ")
    }
}
