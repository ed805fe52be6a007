//! Why a finding holds, in plain words.

use crate::advice::explain::{
    Evidence, Example, Explanation, Impossibility, Link, LinkSource, Mismatch, Mismatches,
};
use crate::check::{Fault, Literal, ValidityRule};
use crate::formula::Formula;
use crate::model::{EntryId, EntryKind, ListId, MaterialId, OptionId, Project, TypeSet};
use crate::report::prose::{Para, Role, cut};
use crate::report::text::{entry, limit};
use crate::util::text::{listed, thousands};

const MOST_OPTIONS: usize = 30;

/// Adds the rules that it names to `rules`, and shows each with its number in that list.
pub fn explanation(
    project: &Project,
    fault: Fault,
    explanation: &Explanation,
    rules: &mut Vec<EntryId>,
) -> Vec<Para> {
    let own_type = TypeSet::only(explanation.product_type);
    match &explanation.evidence {
        Evidence::Impossible(why) => {
            let mut paras = story(project, fault, why, &own_type);
            paras.extend(rule_lines(project, why, rules));
            paras
        }
        Evidence::Vehicles(examples) => {
            let lines = examples.iter().enumerate().map(|(index, each)| {
                example(project, fault, each, (index, examples.len()), &own_type)
            });
            lines.flatten().collect()
        }
    }
}

/// The entry's formula with the part marked that the explanation rests on.
pub fn marked(project: &Project, id: EntryId, why: &Impossibility) -> Option<Para> {
    Some(Para::new().marked_formula(
        project,
        project.record(id).constraint()?,
        why.blamed.get(&id)?,
    ))
}

fn story(project: &Project, fault: Fault, why: &Impossibility, own_type: &TypeSet) -> Vec<Para> {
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
        own_type
    };
    let mut paras = vec![
        Para::of(Role::Strong, "Why")
            .in_types(project, scope)
            .plain(":"),
    ];
    if !why.type_options.is_empty() {
        let has = Para::of(Role::Plain, "Type ")
            .types(project, own_type)
            .plain(" has ");
        paras.push(step(has.literals(project, &why.type_options)));
    }
    if let Fault::UnusedList(_) = fault {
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
            let is_bare = variants.is_empty() && list.is_none();
            paras.extend(
                is_bare.then(|| step(Para::of(Role::Plain, "The assembly has only placeholders"))),
            );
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
    } else if why.chain.is_empty() && !matches!(fault, Fault::VoidType(_)) {
        paras.push(step(Para::of(
            Role::Plain,
            "The formulas rule each other out in every case; no rule is needed for that",
        )));
    }
    paras
}

/// "It is only in Brake, and that only in Chain drive", up to the variant that is in the way.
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
            let whole = || marked(project, id, why).unwrap_or_else(|| entry::gist(project, id));
            let what = if needs.is_empty() {
                Para::of(Role::Plain, "needs ").then(whole())
            } else {
                wants(project, needs, NEEDS)
            };
            by(what, ", at odds by ", validity_rules)
        }
    }
}

const NEEDS: [&str; 2] = ["needs ", "excludes "];
const DEMANDS: [&str; 2] = ["demands ", "rules out "];

/// "needs A and B and excludes C", with one verb for what is had and one for what is lacked.
fn wants(project: &Project, literals: &[Literal], [has, lacks]: [&str; 2]) -> Para {
    let halves = [(true, has), (false, lacks)]
        .into_iter()
        .filter(|&(wanted, _)| literals.iter().any(|&(_, has)| has == wanted));
    let halves: Vec<_> = halves
        .map(|(wanted, verb)| {
            Para::of(Role::Plain, verb).then(names(project, literals, wanted, "and"))
        })
        .collect();
    Para::new().series(halves.into_iter(), "and")
}

/// The options that are had, or those that are lacked.
fn names(project: &Project, literals: &[Literal], wanted: bool, last: &str) -> Para {
    let some: Vec<_> = literals.iter().filter(|&&(_, has)| has == wanted).collect();
    Para::new().series(
        some.into_iter()
            .map(|&(atom, _)| Para::new().literal(project, (atom, true))),
        last,
    )
}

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

/// `None` for a link that would only say that an option needs itself.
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
                .then(wants(project, gives, ["with ", "without "])),
        ),
        (LinkSource::List(list), _, []) => with(say("no vehicle has ").assembly(project, *list)),
        (LinkSource::List(list), ..) => with(
            Para::new()
                .assembly(project, *list)
                .plain(" is only built ")
                .then(wants(project, gives, ["with ", "without "])),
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
                (_, []) => verdict(project, rule, given),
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

/// "R7 rules out SPORT with LUX", "R1 rules out US without LH", "R3 demands A or B".
fn verdict(project: &Project, rule: Para, given: &[Literal]) -> Para {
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

fn rule_lines(project: &Project, why: &Impossibility, rules: &mut Vec<EntryId>) -> Vec<Para> {
    let mut entries: Vec<_> = why
        .validity_rules
        .iter()
        .flat_map(ValidityRule::entries)
        .collect();
    let told = |id: &EntryId| {
        why.chain
            .iter()
            .position(|link| matches!(&link.source, LinkSource::ValidityRule(validity_rule) if validity_rule.entries().contains(id)))
    };
    entries.sort_by_key(told);
    let mut lines = Vec::new();
    for id in entries {
        let number = rules
            .iter()
            .position(|&known| known == id)
            .unwrap_or(rules.len())
            + 1;
        rules.extend((number > rules.len()).then_some(id));
        let start = Para::of(Role::Key, format!("{number:>2} "))
            .push(Role::Strong, project.code(id))
            .plain("  ")
            .hanging();
        let formula = match (id, marked(project, id, why)) {
            (EntryId::Rule(rule), Some(marked)) => entry::rule_head(project, rule).then(marked),
            _ => entry::gist(project, id),
        };
        let about = project
            .label(id)
            .name
            .iter()
            .cloned()
            .chain(entry::limits(project, id));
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
    }
    lines
}

fn among(project: &Project, example: &Example) -> Para {
    example.hit_among.map_or_else(Para::new, |list| {
        Para::of(Role::Plain, ", of those that have ").assembly(project, list)
    })
}

fn example(
    project: &Project,
    fault: Fault,
    example: &Example,
    (index, count): (usize, usize),
    own_type: &TypeSet,
) -> Vec<Para> {
    let start = Para::of(Role::Strong, if index == 0 { "For example" } else { "But" })
        .in_types(project, own_type);
    let vehicle = match example.deciding_options.as_slice() {
        [] if example.hit.is_none() && !example.figures.is_empty() => {
            start.plain(", a vehicle without options")
        }
        [] => start.plain(", every vehicle"),
        deciding_options => start
            .plain(", a vehicle with ")
            .literals(project, deciding_options),
    };
    let of_kind = |kind| {
        example
            .gets
            .iter()
            .copied()
            .filter(|id| id.kind() == kind)
            .collect::<Vec<_>>()
    };
    let named = |ids: Vec<EntryId>, none: &str| match ids.len() {
        0 => Para::of(Role::Plain, none),
        _ => Para::new().series(
            ids.into_iter().map(|id| Para::new().mention(project, id)),
            "and",
        ),
    };
    let materials = named(of_kind(EntryKind::Material), "nothing there");
    let gets = match fault {
        Fault::Overlap(..) => Para::of(Role::Plain, "both"),
        Fault::StepCoverage(_) | Fault::StepParts(_) => materials
            .plain(" and ")
            .then(named(of_kind(EntryKind::Step), "no step for it")),
        _ => materials,
    };
    let mut paras = match fault {
        Fault::Limit(id) | Fault::LimitUndefined(id, _) => [
            vec![vehicle.plain(" has these numbers:")],
            limit::figures(project, id, &example.figures),
        ]
        .concat(),
        _ => vec![vehicle.plain(" gets ").then(gets).plain(".")],
    };
    let label = |text: &str| Para::of(Role::Dim, text).padded(13).hanging();
    let hit = example.hit.as_ref().filter(|hit| **hit != Formula::TRUE);
    paras.extend(hit.map(|hit| {
        label(if count == 1 {
            "vehicles hit"
        } else {
            "same part if"
        })
        .formula(project, hit)
        .then(among(project, example))
        .indented(2)
    }));
    let mut options = example.options.clone();
    options.sort_by_key(|id| !example.deciding_options.contains(&(id.atom(), true)));
    let codes = options
        .iter()
        .take(MOST_OPTIONS)
        .map(|&id: &OptionId| project.code(id))
        .collect::<Vec<_>>()
        .join(" ");
    let more = options
        .len()
        .checked_sub(MOST_OPTIONS + 1)
        .map(|more| format!(" and {} more", thousands(more + 1)));
    paras.push(
        label("this vehicle")
            .dim(if options.is_empty() {
                "no options"
            } else {
                &codes
            })
            .dim(more.unwrap_or_default())
            .indented(2),
    );
    paras
}
