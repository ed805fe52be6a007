//! Proposes a completeness constraint for a position, from the usage constraints of its variants.
//! That constraint says which vehicles need a material there; without one, no gap can be found. The
//! `propose` command and the workbench call it.
//!
//! Type-determining options (TDOs) mostly decide *which* part a vehicle gets, not *whether* it gets
//! one. So the proposal is "some variant is used", with the TDOs eliminated:
//!
//! 1. Join the variants' usage constraints with "or".
//! 2. Find the literals that this implies, since all variants demand them. They are kept, even if
//!    they are about TDOs.
//! 3. In the rest, eliminate the TDOs: it holds if it does for some choice of them.
//! 4. Shorten the result, and join it to those literals with "and". This is the first proposal.
//! 5. Shorten that again with the rules in mind. If this differs, it is a second proposal.

use crate::check::{Analysis, Control, Literal, Reasoner, Settings, ValidVehicles};
use crate::formula::{Atom, Formula, Junction};
use crate::model::{Edit, OptionId, PositionId, Problem, Project, TypeSet, edits, formula_or_true};
use crate::sat::{Inputs, SolveResult, Undecided};

/// The most names that the elimination of TDOs may copy before it gives up.
const MAX_COPIED_NAMES: usize = 300_000;

/// How a proposal was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// It stems from the usage constraints alone, by the method in Zengler's thesis.
    FromConstraints,
    /// It means the same on every valid vehicle, but leaves out what the rules ensure anyway.
    InContext,
}

impl Method {
    /// Returns the word for it on the command line and in the JSON output.
    pub fn name(self) -> &'static str {
        match self {
            Self::FromConstraints => "susi",
            Self::InContext => "in-context",
        }
    }
}

/// One formula that could be the completeness constraint.
#[derive(Clone, Debug)]
pub struct Proposal {
    pub method: Method,
    pub formula: Formula,
}

/// The proposals for one position, with what an expert needs to judge them.
#[derive(Clone, Debug)]
pub struct Proposals {
    /// There is at least one, and the shortest comes first. They agree on every valid vehicle.
    pub list: Vec<Proposal>,
    /// These are the options that every variant demands, or demands to be absent.
    pub necessary: Vec<Literal>,
    /// These are the type-determining options that were eliminated.
    pub eliminated: Vec<OptionId>,
    /// These are the vehicles that the proposals let go without a material. No check can tell
    /// whether that is meant.
    pub exempt: Formula,
    /// These are the types in which accepting a proposal would reveal a gap.
    pub gap_types: TypeSet,
    /// These are the vehicles of those types that have the gap. It is `None` if there is no gap, or
    /// no short formula for it.
    pub gap: Option<Formula>,
}

/// Why nothing could be proposed.
#[derive(Clone, Debug, thiserror::Error)]
pub enum NoProposal {
    #[error(
        "no proposal: its type-determining options are so entangled that the formula would run to \
         more than {MAX_COPIED_NAMES} names; split the node, or write the constraint by hand"
    )]
    TooLarge,
    #[error(transparent)]
    Undecided(#[from] Undecided),
}

impl Proposal {
    /// Returns the edit that makes this the position's completeness constraint.
    pub fn edit(&self, project: &Project, position: PositionId) -> Result<Edit, Problem> {
        if self.formula == Formula::FALSE {
            let code = project.code(position);
            return Err(Problem::new(format!(
                "no vehicle gets a variant of `{code}`, so there is nothing to propose from"
            )));
        }
        edits::set_formula(project, position.into(), &self.formula)
    }
}

/// Makes the proposals for one position. An earlier check in `known` spares preparing the rules
/// again, if they have not changed since.
pub fn propose(
    project: &Project,
    position: PositionId,
    settings: Settings,
    known: Option<&Analysis>,
    control: &Control,
) -> Result<Proposals, NoProposal> {
    let derived = derive_from_constraints(project, position, settings, control)?;

    let known_vehicles = known.map(|known| &known.vehicles);
    let vehicles = ValidVehicles::new(project, settings, known_vehicles, control)?;
    let mut reasoner = Reasoner::with_rules(&vehicles, &control.stop);
    let in_context = reasoner.shorten(&derived.formula)?;

    // The proposals agree on every valid vehicle, so they reveal the same gaps.
    reasoner
        .encoder
        .suppose(position.into(), in_context.clone());
    let (gap_types, gap) = find_gap(&vehicles, &mut reasoner, position, control)?;

    let exempt = in_context.opposite();
    // Without any valid vehicle, every formula would agree with the first proposal.
    let is_worth_listing = in_context != derived.formula && !vehicles.live_types().is_empty();
    let mut list = vec![Proposal {
        method: Method::FromConstraints,
        formula: derived.formula,
    }];
    if is_worth_listing {
        list.push(Proposal {
            method: Method::InContext,
            formula: in_context,
        });
    }
    list.sort_by_key(|proposal| proposal.formula.size());
    Ok(Proposals {
        list,
        necessary: derived.necessary,
        eliminated: derived.eliminated,
        exempt,
        gap_types,
        gap,
    })
}

/// Makes proposals for every position that has no completeness constraint. A position that is too
/// large gets its own error, but one undecided question makes the whole undecided.
pub fn propose_for_unchecked(
    analysis: &Analysis,
    control: &Control,
) -> SolveResult<Vec<(PositionId, Result<Proposals, NoProposal>)>> {
    let project = analysis.project();
    let settings = analysis.settings();
    let positions: Vec<_> = project.unchecked_positions().collect();
    control.spread(
        &positions,
        || (),
        |(), &position| match propose(project, position, settings, Some(analysis), control) {
            Err(NoProposal::Undecided(why)) => Err(why),
            result => Ok((position, result)),
        },
    )
}

/// The first proposal, with the literals that were kept and the options that were eliminated.
struct DerivedConstraint {
    formula: Formula,
    necessary: Vec<Literal>,
    eliminated: Vec<OptionId>,
}

/// Carries out steps 1 to 4 of the method, which do not look at the rules.
fn derive_from_constraints(
    project: &Project,
    position: PositionId,
    settings: Settings,
    control: &Control,
) -> Result<DerivedConstraint, NoProposal> {
    let constraints = project
        .variants_of(position)
        .filter(|&id| !project[id].scope.is_expired(settings.date))
        .map(|id| formula_or_true(&project[id].when).clone());
    let any_variant = Formula::any(constraints);
    let atoms = any_variant.atoms();

    let mut reasoner =
        Reasoner::without_rules(project, settings, Inputs::of(project), &control.stop);
    let gate = reasoner.circuit().formula(&any_variant);
    let necessary = reasoner.implied(gate, &atoms)?.unwrap_or_default();
    let necessary_value = |atom| {
        let literal = necessary.iter().find(|&&(other, _)| other == atom);
        literal.map(|&(_, value)| value)
    };
    let rest = any_variant.assign(&necessary_value);

    let tdos = project.tdos();
    let is_tdo = |atom: Atom| tdos.binary_search(&OptionId::of(atom)).is_ok();
    let eliminated = rest
        .atoms()
        .into_iter()
        .filter(|&atom| is_tdo(atom))
        .map(OptionId::of)
        .collect();
    let mut names_left = MAX_COPIED_NAMES;
    let Some(rest) = rest.eliminate(&is_tdo, &mut names_left) else {
        return Err(NoProposal::TooLarge);
    };
    let rest = reasoner.shorten(&rest)?;

    let mut factors = literals_as_written(&necessary, &any_variant);
    factors.extend_from_slice(Junction::And.split(&rest));
    // The factors follow the order in which the expert has named their options.
    factors.sort_by_cached_key(|factor| {
        atoms
            .iter()
            .position(|&atom| factor.mentions(&|other| other == atom))
    });
    Ok(DerivedConstraint {
        formula: Formula::all(factors),
        necessary,
        eliminated,
    })
}

/// Returns the types in which the position has a gap, and a formula for the vehicles that have it.
fn find_gap(
    vehicles: &ValidVehicles,
    reasoner: &mut Reasoner,
    position: PositionId,
    control: &Control,
) -> SolveResult<(TypeSet, Option<Formula>)> {
    let gap = reasoner.encoder.gap(position);
    // The prover is given back as soon as it has answered.
    let types = {
        let mut prover = vehicles.rule_base.prover();
        let mut session = prover.get().session(&control.stop);
        session.types_with(reasoner.circuit(), gap, vehicles.live_types())?
    };
    let of_types = reasoner.circuit().of_types(&types);
    if types.is_empty() {
        return Ok((types, None));
    }
    let list = vehicles.project.list_of(position);
    let formula = reasoner.given(of_types, |reasoner| reasoner.describe_within(list, gap))?;
    Ok((types, formula))
}

/// Turns the literals into formulas. Where the first variant spells some of them as `!(a | b)`,
/// they stay in that one piece. `any_variant` is the "or" of the variants' constraints.
fn literals_as_written(literals: &[Literal], any_variant: &Formula) -> Vec<Formula> {
    let mut single: Vec<_> = literals
        .iter()
        .map(|&(atom, value)| Formula::literal(atom, value))
        .collect();
    let Some(first_variant) = Junction::Or.split(any_variant).first() else {
        return single;
    };
    let mut grouped = Vec::new();
    for factor in Junction::And.split(first_variant) {
        let Formula::Not(excluded) = factor else {
            continue;
        };
        let negations: Vec<_> = Junction::Or
            .split(excluded)
            .iter()
            .map(|option| !option.clone())
            .collect();
        if negations.iter().all(|literal| single.contains(literal)) {
            single.retain(|literal| !negations.contains(literal));
            grouped.push(factor.clone());
        }
    }
    [single, grouped].concat()
}
