//! The lines of the Vehicle view, in which the user configures one vehicle: how many vehicles the
//! choices leave, the parts list once the vehicle is complete, and all options to choose from.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::check::{Analysis, Parts};
use crate::model::{EntryId, OptionId, Project};
use crate::queries::vehicles::Choices;
use crate::report::prose::tree::{Line, section};
use crate::report::prose::{Para, Role, number};
use crate::report::text::{parts_list, vehicle};
use crate::tui::views::state::ViewState;
use crate::tui::widgets::outline::MAX_UNFOLDED_ROWS;

/// A family of up to this many options keeps those in place that are ruled out.
const MAX_OPTIONS_KEPT_TOGETHER: usize = 8;

/// Returns the view's lines, or none before the first check has finished.
pub fn lines(state: &ViewState) -> Vec<Arc<Line>> {
    let (Some(choices), Some(results)) = (state.configurator.choices(), &state.results) else {
        return Vec::new();
    };
    let analysis = &results.analysis;
    let project = analysis.project();
    let mut lines = vec![heading(state, choices)];
    if let Some(applied) = analysis.vehicles.applied_narrowing() {
        let narrowing = vehicle::narrowing(project, &applied.narrowing);
        let title = Line::new(Para::of(Role::Strong, "Only ").then(narrowing));
        lines.extend(title.above(vehicle::statements(project, applied)));
    }
    if !project.options.is_empty() {
        lines.extend(state.test_vehicles.lines());
    }
    if let Some(completed) = state.configurator.completed(project) {
        let parts = completed.explode(project, analysis.settings().date).parts;
        lines.extend(vehicle::sums(project, &parts));
        lines.extend(parts_lines(project, &parts, completed.product.as_deref()));
    }
    lines.extend(live_option_lines(state, analysis, choices));
    lines.extend(dead_option_lines(state, analysis, choices));
    lines.into_iter().map(Arc::new).collect()
}

/// Returns the first line. It names the type and counts the vehicles that are left, and its details
/// list the choices.
fn heading(state: &ViewState, choices: &Choices) -> Line {
    let project = state.project();
    let mut label = Para::of(Role::Strong, "Vehicles");
    if !project.types.is_empty() {
        label = label
            .plain(" of type ")
            .entry(project, choices.product_type);
    }
    let chosen = if choices.chosen.is_empty() {
        Para::of(
            Role::Dim,
            "Space on an option chooses it, a second time rules it out, and a third time leaves it \
             open.",
        )
    } else {
        Para::of(Role::Plain, "Chosen: ").literals(project, &choices.chosen)
    };
    let hint = Para::of(
        Role::Dim,
        "The Structure view shows which materials are in, out or still open. C completes the \
         vehicle and lists its parts.",
    );
    let (tag, sentence) = vehicles_left(state);
    Line {
        details: vec![chosen, Para::of(Role::Plain, sentence), Para::new(), hint],
        ..Line::new(label).tagged(tag)
    }
}

/// Says how many vehicles the choices leave, as a short tag and as a sentence for the details.
fn vehicles_left(state: &ViewState) -> (Para, String) {
    let settled = state.configurator.settled_options();
    if settled.is_some_and(|settled| !settled.has_vehicles()) {
        let tag = Para::of(Role::Error, "no vehicles");
        return (tag, "t chooses another type.".into());
    }
    match (state.counts.remaining(), state.counts.failure()) {
        (Some(Ok(share)), _) => (
            Para::of(Role::Plain, format!("{} left", number::count(&share.some))),
            format!("Left are {}.", number::share(share)),
        ),
        (Some(Err(why)), _) | (_, Some(why)) => (
            Para::of(Role::Warning, "not counted"),
            format!("The count is {why}. All else works without it."),
        ),
        (None, None) => (Para::of(Role::Dim, "counting…"), String::new()),
    }
}

/// Returns the parts list and its totals. A long list starts folded. If there are several top
/// products, its heading says how to see only one. `product` is the one that is chosen so.
fn parts_lines(project: &Project, parts: &Parts, product: Option<&str>) -> Vec<Line> {
    let mut lines = parts_list::sections(project, parts);
    let is_long = lines.len() > MAX_UNFOLDED_ROWS;
    // A single product is unfolded one level further.
    let first_folded_depth = if product.is_some() { 2 } else { 1 };
    for line in &mut lines {
        line.is_folded = is_long && line.depth >= first_folded_depth;
    }
    let has_several_products = project.top_products().nth(1).is_some();
    if has_several_products && let Some(heading) = lines.first_mut() {
        heading.tag = match product {
            Some(part) => Para::of(Role::Key, format!("only {part}")).dim("  Esc: all products"),
            None => Para::of(Role::Dim, "Space on a product: only that one"),
        };
    }
    lines
}

/// Lists each option that some vehicle can have, once: under its variable, or else under its first
/// group, or else under "Options". What can still be chosen comes first, and what is ruled out goes
/// to a folded section, unless it stands beside a few alternatives.
fn live_option_lines(state: &ViewState, analysis: &Analysis, choices: &Choices) -> Vec<Line> {
    let project = analysis.project();
    let variables = project.variables.ids().iter();
    let variables = variables.map(|&id| (EntryId::from(id), project.values_of(id).collect()));
    let groups = project
        .groups
        .iter()
        .map(|(id, group)| (id.into(), group.options.clone()));
    let families = variables
        .chain(groups)
        .map(|(id, options)| (Some(id), options));

    // This is `None` for an option that is open or chosen.
    let follows = |id: OptionId| {
        let settled = state.configurator.settled_options()?.settled(id);
        settled.filter(|_| choices.of(id).is_none())
    };
    let lines_of = |options: Vec<OptionId>| {
        options
            .into_iter()
            .map(|id| option_line(state, choices, id))
    };
    let mut listed = FxHashSet::default();
    let (mut open, mut forced, mut ruled_out) = (Vec::new(), Vec::new(), Vec::new());
    for (family, mut options) in families.chain([(None, project.options.ids().to_vec())]) {
        options.retain(|&id| !analysis.vehicles.is_dead(id) && listed.insert(id));
        let is_out = |id: &OptionId| follows(*id) == Some(false);
        if options.len() > MAX_OPTIONS_KEPT_TOGETHER || options.iter().all(is_out) {
            ruled_out.extend(options.extract_if(.., |id| is_out(id)));
            options.sort_by_key(|&id| follows(id).is_some());
        }
        let title = match family {
            _ if options.is_empty() => continue,
            Some(id) => Para::new().entry(project, id),
            None => Para::of(Role::Strong, "Options"),
        };
        let is_open = options.iter().any(|&id| follows(id).is_none());
        let section = if is_open { &mut open } else { &mut forced };
        section.extend(Line::new(title).above(lines_of(options)));
    }
    let title = if choices.completed.is_some() {
        "Not in this vehicle"
    } else {
        "Ruled out"
    };
    let mut ruled_out = section(title, lines_of(ruled_out).collect());
    for line in &mut ruled_out {
        line.is_folded = true;
    }
    [open, forced, ruled_out].concat()
}

/// Lists the options that no vehicle can have, in a section that starts folded.
fn dead_option_lines(state: &ViewState, analysis: &Analysis, choices: &Choices) -> Vec<Line> {
    let options = analysis.project().options.ids().iter();
    let dead = options
        .filter(|&&id| analysis.vehicles.is_dead(id))
        .map(|&id| option_line(state, choices, id));
    let mut lines = section("Options that no vehicle can have", dead.collect());
    for line in &mut lines {
        line.is_folded = true;
    }
    lines
}

/// Returns an option with a check box. Square brackets show the user's choice or an open option,
/// and round ones show what follows from the other choices or from completing the vehicle.
fn option_line(state: &ViewState, choices: &Choices, id: OptionId) -> Line {
    let settled_options = state.configurator.settled_options();
    let settled = settled_options.and_then(|options| options.settled(id));
    let is_completed = choices.completed.is_some();
    let (check_box, role, tag) = match (choices.of(id), settled) {
        (Some(true), _) => ("[x]", Role::Good, "chosen"),
        (Some(false), _) => ("[-]", Role::Warning, "not wanted"),
        (None, Some(true)) if is_completed => ("(x)", Role::Plain, "completed"),
        (None, Some(true)) => ("(x)", Role::Plain, "forced"),
        (None, Some(false)) if is_completed => ("( )", Role::Dim, ""),
        (None, Some(false)) => ("(-)", Role::Dim, "ruled out"),
        (None, None) => ("[ ]", Role::Plain, ""),
    };
    let mut name = Para::new().entry(state.project(), id);
    if role == Role::Dim {
        name = name.with_role(Role::Dim);
    }
    let label = Para::of(role, check_box).plain(" ").then(name).linked(id);
    Line {
        option: Some(id),
        ..Line::new(label).tagged(Para::of(role, tag))
    }
}
