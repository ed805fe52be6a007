//! Puts the explanation of a finding into words.
//!
//! For something impossible, that is a list of reasons under "Why:", followed by the numbered rules
//! that they name. A vehicle that shows a fault is described in `example.rs`.

use super::example;
use crate::advice::explain::{
    Evidence, Explanation, Impossibility, Link, LinkSource, Mismatch, Mismatches,
};
use crate::check::{Demand, ExplainBy, Fault, Literal, ValidityRule};
use crate::model::{EntryId, ListId, MaterialId, Project, TypeSet};
use crate::report::prose::{Para, Role, cut};
use crate::report::text::{entry, value_table};
use crate::util::text::listed;

/// Returns the lines that explain the fault. It adds the rules that they name to `rules`, and shows
/// each with its number in that list, by which the workbench jumps to it.
pub fn explanation(
    project: &Project,
    fault: Fault,
    explanation: &Explanation,
    rules: &mut Vec<EntryId>,
) -> Vec<Para> {
    let shown_type = TypeSet::only(explanation.product_type);
    match &explanation.evidence {
        Evidence::Impossible(why) => {
            let mut paras = reasons(project, fault, why, &shown_type);
            paras.extend(rule_lines(project, why, rules));
            paras
        }
        Evidence::Vehicles(examples) => example::examples(project, fault, examples, &shown_type),
    }
}

/// Returns the heading "Why:" and one line for each step that leads to the contradiction.
fn reasons(
    project: &Project,
    fault: Fault,
    why: &Impossibility,
    shown_type: &TypeSet,
) -> Vec<Para> {
    let step = |para: Para| {
        Para::of(Role::Dim, "· ")
            .hanging()
            .then(para)
            .plain(".")
            .indented(1)
    };
    let scope = if why.type_options.is_empty() {
        &why.types
    } else {
        shown_type
    };
    let mut paras = vec![
        Para::of(Role::Strong, "Why")
            .in_types(project, scope)
            .plain(":"),
    ];
    if !why.type_options.is_empty() {
        let has = Para::of(Role::Plain, "Type ")
            .types(project, shown_type)
            .plain(" has ");
        paras.push(step(has.literals(project, &why.type_options)));
    }
    if fault.explain_by() == ExplainBy::Rules(Demand::ListInUse) {
        paras.push(step(Para::of(
            Role::Plain,
            "A list holds wherever a variant's `part`, or else its id, is exactly its `part_of`",
        )));
        return paras;
    }
    if let Some(Mismatches { list, variants }) = &why.mismatches {
        match (*list, variants.as_slice()) {
            (Some(list), [(id, mismatch)]) => {
                let which = mismatch_text(project, (*id).into(), mismatch, why);
                paras.push(
                    step(only_in(project, list, *id).plain(", which ").then(which)).linked(*id),
                );
            }
            (Some(list), _) => {
                let start = Para::of(Role::Plain, "It is only in ").assembly(project, list);
                paras.push(step(start.plain(if variants.is_empty() {
                    ", which nothing uses"
                } else {
                    ", and every way to that is closed"
                })));
                paras.extend(mismatch_lines(project, variants, why));
            }
            (None, _) => paras.extend(mismatch_lines(project, variants, why)),
        }
        // The lines above say it all, unless rules are in it.
        if why.validity_rules.is_empty() {
            let has_only_placeholders = variants.is_empty() && list.is_none();
            if has_only_placeholders {
                paras.push(step(Para::of(
                    Role::Plain,
                    "The assembly has only placeholders",
                )));
            }
            return paras;
        }
    }
    let links = why.chain.iter().filter_map(|each| link(project, each));
    paras.extend(links.map(step));
    if why.chain.is_empty() && !why.validity_rules.is_empty() {
        paras.push(step(Para::of(
            Role::Plain,
            "Whichever way a vehicle tries it, one of these rules is broken",
        )));
    } else if why.chain.is_empty() && fault.explain_by() != ExplainBy::Rules(Demand::AnyVehicle) {
        paras.push(step(Para::of(
            Role::Plain,
            "The formulas rule each other out in every case; no rule is needed for that",
        )));
    }
    paras
}

/// Says where a material of a parts list stands, up to the variant that is in the way: "It is only
/// in Brake, and that only within Chain drive".
fn only_in(project: &Project, list: ListId, variant: MaterialId) -> Para {
    let start = Para::of(Role::Plain, "It is only in ").assembly(project, list);
    match project
        .lists()
        .carried_by(variant)
        .filter(|&higher| higher != list)
    {
        Some(higher) => start
            .plain(", and that only within ")
            .assembly(project, higher),
        None => start,
    }
}

/// Returns one line for each variant that fails to take the material, in two columns.
fn mismatch_lines(
    project: &Project,
    variants: &[(MaterialId, Mismatch)],
    why: &Impossibility,
) -> Vec<Para> {
    let width = variants
        .iter()
        .map(|&(id, _)| variant_name(project, id.into()).width())
        .max();
    let line = |(id, mismatch): &(MaterialId, Mismatch)| {
        let id = EntryId::from(*id);
        variant_name(project, id)
            .padded(width.unwrap_or(0) + 2)
            .hanging()
            .then(mismatch_text(project, id, mismatch, why))
            .linked(id)
            .indented(3)
    };
    variants.iter().map(line).collect()
}

/// Names a variant for the first of those columns. One that has a parts list is known by its name
/// and place, not by its id.
fn variant_name(project: &Project, id: EntryId) -> Para {
    match id {
        EntryId::Material(variant) if project.lists().carried_by(variant).is_some() => {
            let name = project[variant]
                .label
                .name
                .as_deref()
                .or(project[variant].part_number());
            let place = project.list_of(id).map(|list| {
                format!(
                    " in {}",
                    project
                        .list_name(list)
                        .unwrap_or(&project.lists()[list].part)
                )
            });
            cut(
                Para::of(Role::Strong, name.unwrap_or_default()).plain(place.unwrap_or_default()),
                40,
            )
        }
        _ => cut(Para::new().entry(project, id), 26),
    }
}

/// Says why the variant `id` fails to take the material, as the rest of a sentence about it.
fn mismatch_text(project: &Project, id: EntryId, mismatch: &Mismatch, why: &Impossibility) -> Para {
    let by = |para: Para, words: &str, validity_rules: &[ValidityRule]| {
        if validity_rules.is_empty() {
            para
        } else {
            para.plain(words).then(rule_codes(project, validity_rules))
        }
    };
    match mismatch {
        Mismatch::OtherTypes => Para::of(Role::Plain, "is for other types"),
        Mismatch::NotInForce => Para::of(Role::Plain, "is not valid on this date"),
        Mismatch::WithAssemblies => Para::of(
            Role::Plain,
            "fits it, but not together with the assemblies above",
        ),
        Mismatch::Unbuildable(validity_rules) => by(
            Para::of(Role::Plain, "is never built here"),
            ", by ",
            validity_rules,
        ),
        Mismatch::Needs(needs, validity_rules) => {
            let whole = || {
                entry::marked_formula(project, id, why)
                    .unwrap_or_else(|| entry::one_line(project, id))
            };
            let what = if needs.is_empty() {
                Para::of(Role::Plain, "needs ").then(whole())
            } else {
                wants(project, needs, NEEDS)
            };
            by(what, ", at odds by ", validity_rules)
        }
    }
}

/// The words before the options that something asks for, and before those that it is against.
#[derive(Clone, Copy)]
struct Verbs {
    has: &'static str,
    lacks: &'static str,
}

const NEEDS: Verbs = Verbs {
    has: "needs ",
    lacks: "excludes ",
};
const DEMANDS: Verbs = Verbs {
    has: "demands ",
    lacks: "rules out ",
};
const WITH: Verbs = Verbs {
    has: "with ",
    lacks: "without ",
};

/// Lists literals with one verb for each half, as in "needs A and B and excludes C".
fn wants(project: &Project, literals: &[Literal], verbs: Verbs) -> Para {
    let mut halves = Vec::new();
    for (wanted, verb) in [(true, verbs.has), (false, verbs.lacks)] {
        if literals.iter().any(|&(_, has)| has == wanted) {
            halves.push(Para::of(Role::Plain, verb).then(names(project, literals, wanted, "and")));
        }
    }
    Para::new().series(halves.into_iter(), "and")
}

/// Names the options that the literals have if `wanted` is true, and otherwise those that they
/// lack. `last` is the word before the last one.
fn names(project: &Project, literals: &[Literal], wanted: bool, last: &str) -> Para {
    let some: Vec<_> = literals.iter().filter(|&&(_, has)| has == wanted).collect();
    Para::new().series(
        some.into_iter()
            .map(|&(atom, _)| Para::new().literal(project, (atom, true))),
        last,
    )
}

/// Lists the ids of the rules and groups, as in "R1, R4 and G2".
pub fn rule_codes(project: &Project, validity_rules: &[ValidityRule]) -> Para {
    let entries: Vec<_> = validity_rules
        .iter()
        .flat_map(ValidityRule::entries)
        .collect();
    Para::new().series(
        entries
            .iter()
            .map(|&id| Para::of(Role::Strong, project.code(id))),
        "and",
    )
}

/// Puts one step of the chain of reasons into a sentence. It returns `None` for a step that would
/// only say that an option needs itself.
fn link(
    project: &Project,
    Link {
        source,
        given,
        gives,
    }: &Link,
) -> Option<Para> {
    let say = |text: &str| Para::of(Role::Plain, text);
    let all = |literals: &[Literal]| Para::new().literals(project, literals);
    let with = |para: Para| {
        if given.is_empty() {
            para
        } else {
            say("With ").then(all(given)).plain(", ").then(para)
        }
    };
    Some(match (source, given.as_slice(), gives.as_slice()) {
        (LinkSource::Entry(EntryId::Option(_)), _, [_, ..]) => return None,
        (LinkSource::Entry(id @ EntryId::Option(_)), _, []) => {
            say("That leaves no room for ").mention(project, *id)
        }
        (LinkSource::Entry(id), [], []) => say("The formula of ")
            .push(Role::Strong, project.code(*id))
            .plain(" contradicts itself or its control codes"),
        (LinkSource::Entry(id), _, []) => with(
            say("the formula of ")
                .push(Role::Strong, project.code(*id))
                .plain(" cannot be met"),
        ),
        (LinkSource::Entry(id), ..) => with(
            Para::of(Role::Strong, project.code(*id))
                .plain(" ")
                .then(wants(project, gives, NEEDS)),
        ),
        (LinkSource::Assembly(id), [], []) => Para::new()
            .mention(project, *id)
            .plain(" has no variant at all here"),
        (LinkSource::Assembly(id), _, []) => {
            with(Para::new().mention(project, *id).plain(" has no variant"))
        }
        (LinkSource::Assembly(id), ..) => with(
            Para::new()
                .mention(project, *id)
                .plain(" is only built ")
                .then(wants(project, gives, WITH)),
        ),
        (LinkSource::List(list), _, []) => with(say("no vehicle has ").assembly(project, *list)),
        (LinkSource::List(list), ..) => with(
            Para::new()
                .assembly(project, *list)
                .plain(" is only built ")
                .then(wants(project, gives, WITH)),
        ),
        (LinkSource::ValidityRule(validity_rule), ..) => {
            let rule = rule_codes(project, std::slice::from_ref(validity_rule));
            let rule = if let ValidityRule::Group(_) = validity_rule {
                say("group ").then(rule)
            } else {
                rule
            };
            match (given.as_slice(), gives.as_slice()) {
                ([], []) => rule.plain(" can never be met"),
                (_, []) => rule_against(project, rule, given),
                ([], _) => rule.plain(" ").then(wants(project, gives, DEMANDS)),
                ([(_, true)], _) => all(given)
                    .plain(" ")
                    .then(wants(project, gives, NEEDS))
                    .plain(" by ")
                    .then(rule),
                _ => with(rule.plain(" ").then(wants(project, gives, DEMANDS))),
            }
        }
    })
}

/// Says that a rule forbids the given options together: "R7 rules out SPORT with LUX", "R1 rules
/// out US without LH", or "R3 demands A or B".
fn rule_against(project: &Project, rule: Para, given: &[Literal]) -> Para {
    let names = |wanted, last| names(project, given, wanted, last);
    match [true, false].map(|wanted| given.iter().any(|&(_, has)| has == wanted)) {
        [true, false] => rule.plain(" rules out ").then(names(true, "with")),
        [true, true] => rule
            .plain(" rules out ")
            .then(names(true, "with"))
            .plain(" without ")
            .then(names(false, "or")),
        _ => rule.plain(" demands ").then(names(false, "or")),
    }
}

/// Lists the blamed rules with their numbers and formulas, in the order in which the chain names
/// them.
fn rule_lines(project: &Project, why: &Impossibility, rules: &mut Vec<EntryId>) -> Vec<Para> {
    let mut entries: Vec<_> = why
        .validity_rules
        .iter()
        .flat_map(ValidityRule::entries)
        .collect();
    let index_in_chain = |id: &EntryId| {
        why.chain
            .iter()
            .position(|link| matches!(&link.source, LinkSource::ValidityRule(validity_rule) if validity_rule.entries().contains(id)))
    };
    entries.sort_by_key(index_in_chain);
    let mut lines = Vec::new();
    for id in entries {
        let number = rules
            .iter()
            .position(|&known| known == id)
            .unwrap_or(rules.len())
            + 1;
        if number > rules.len() {
            rules.push(id);
        }
        let start = Para::of(Role::Key, format!("{number:>2} "))
            .push(Role::Strong, project.code(id))
            .plain("  ")
            .hanging();
        let formula = match (id, entry::marked_formula(project, id, why)) {
            (EntryId::Rule(rule), Some(marked)) => entry::rule_head(project, rule).then(marked),
            _ => entry::one_line(project, id),
        };
        let about = project
            .label(id)
            .name
            .iter()
            .cloned()
            .chain(entry::scope_phrases(project, id));
        let about = listed(about, 9);
        lines.push(
            start
                .then(formula)
                .dim(if about.is_empty() {
                    about
                } else {
                    format!("  ({about})")
                })
                .linked(id),
        );
        if let Some(table) = project.table_of(id)
            && let Some((_, rows)) = why.table_rows.iter().find(|&&(rule, _)| id == rule.into())
        {
            let rows = value_table::rows_that_matter(project, table, rows);
            lines.extend(rows.into_iter().map(|row| row.indented(5)));
        }
    }
    lines
}
