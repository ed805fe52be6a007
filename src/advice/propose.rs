//! Proposes a completeness constraint from the usage constraints of a position's variants.
//!
//! Type-determining options mostly decide *which* part a vehicle gets, not *whether* it gets one.
//! So the proposal is "some variant is used", with those options eliminated.

use crate::check::{Analysis, Control, Literal, Reasoner, Settings, ValidVehicles};
use crate::formula::{Formula, Junction};
use crate::model::{Edit, OptionId, PositionId, Problem, Project, TypeSet, edits, formula_or_true};
use crate::sat::{Inputs, SolveResult, Undecided};

/// How many names elimination may copy before it gives up.
const ROOM: usize = 300_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    FromConstraints,
    InContext,
}

impl Method {
    pub fn name(self) -> &'static str {
        match self {
            Self::FromConstraints => "susi",
            Self::InContext => "in-context",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Proposal {
    pub method: Method,
    pub formula: Formula,
}

#[derive(Clone, Debug)]
pub struct Proposals {
    /// Best first; never none.
    pub list: Vec<Proposal>,
    /// What every variant demands: options, and options to lack.
    pub necessary: Vec<Literal>,
    pub eliminated: Vec<OptionId>,
    /// The vehicles that it lets go without a material. No check can tell whether that is meant.
    pub exempt: Formula,
    /// The types in which accepting would reveal a gap, and the vehicles that have it there.
    pub gap_types: TypeSet,
    pub gap: Option<Formula>,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum NoProposal {
    #[error(
        "no proposal: its type-determining options are so entangled that the formula would run to \
         more than {ROOM} names; split the node, or write the constraint by hand"
    )]
    TooLarge,
    #[error(transparent)]
    Undecided(#[from] Undecided),
}

impl Proposal {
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

/// `known` spares preparing the rules again, if they have not changed since.
pub fn propose(
    project: &Project,
    position: PositionId,
    settings: Settings,
    known: Option<&Analysis>,
    control: &Control,
) -> Result<Proposals, NoProposal> {
    let unexpired = project.variants_of(position).map(|id| &project[id]);
    let unexpired = unexpired.filter(|variant| !variant.scope.is_expired(settings.date));
    let usage = Formula::any(unexpired.map(|variant| formula_or_true(&variant.when).clone()));
    let atoms = usage.atoms();

    let mut plain = Reasoner::without_rules(project, settings, Inputs::of(project), &control.stop);
    let used = plain.circuit().formula(&usage);
    let necessary = plain.implied(used, &atoms)?.unwrap_or_default();
    let settled = |atom| {
        necessary
            .iter()
            .find(|&&(other, _)| other == atom)
            .map(|&(_, value)| value)
    };
    let rest = usage.assign(&settled);
    let tdos = project.tdos();
    let is_tdo = |atom| tdos.binary_search(&OptionId::of(atom)).is_ok();
    let eliminated = rest
        .atoms()
        .into_iter()
        .filter(|&atom| is_tdo(atom))
        .map(OptionId::of)
        .collect();
    let rest = plain.shorten(
        &rest
            .eliminate(&is_tdo, &mut { ROOM })
            .ok_or(NoProposal::TooLarge)?,
    )?;

    let mut factors = as_written(&necessary, &usage);
    factors.extend_from_slice(Junction::And.split(&rest));
    factors.sort_by_cached_key(|factor| {
        atoms
            .iter()
            .position(|&atom| factor.mentions(&|other| other == atom))
    });
    let susi = Formula::all(factors);

    let vehicles = ValidVehicles::new(
        project,
        settings,
        known.map(|known| &known.vehicles),
        control,
    )?;
    let (rule_base, mut with_rules) = (
        &vehicles.rule_base,
        Reasoner::with_rules(&vehicles, &control.stop),
    );
    let in_context = with_rules.shorten(&susi)?;
    // The proposals agree on every valid vehicle, so they reveal the same gaps.
    with_rules
        .encoder
        .suppose(position.into(), in_context.clone());
    let gap = with_rules.encoder.gap(position);
    let gap_types = rule_base.prover().get().session(&control.stop).types_with(
        with_rules.circuit(),
        gap,
        &rule_base.live,
    )?;
    let where_gaps = with_rules.circuit().of_types(&gap_types);
    let gap = if gap_types.is_empty() {
        None
    } else {
        with_rules.given(where_gaps, |with_rules| {
            with_rules.describe_within(project.list_of(position), gap)
        })?
    };

    let exempt = in_context.opposite();
    let mut list = vec![Proposal {
        method: Method::FromConstraints,
        formula: susi,
    }];
    // Without any valid vehicle, every formula would agree.
    if in_context != list[0].formula && !rule_base.live.is_empty() {
        list.push(Proposal {
            method: Method::InContext,
            formula: in_context,
        });
    }
    list.sort_by_key(|proposal| proposal.formula.size());
    Ok(Proposals {
        list,
        necessary,
        eliminated,
        exempt,
        gap_types,
        gap,
    })
}

/// Proposals for every position that has no completeness constraint.
pub fn propose_for_unchecked(
    analysis: &Analysis,
    control: &Control,
) -> SolveResult<Vec<(PositionId, Result<Proposals, NoProposal>)>> {
    let positions: Vec<_> = analysis.project().unchecked_positions().collect();
    control.spread(
        &positions,
        || (),
        |(), &position| match propose(
            analysis.project(),
            position,
            analysis.settings(),
            Some(analysis),
            control,
        ) {
            Err(NoProposal::Undecided(why)) => Err(why),
            result => Ok((position, result)),
        },
    )
}

/// The literals as formulas, with a `!(a | b)` of the first variant left in one piece.
fn as_written(literals: &[Literal], usage: &Formula) -> Vec<Formula> {
    let mut single: Vec<_> = literals
        .iter()
        .map(|&(atom, value)| Formula::literal(atom, value))
        .collect();
    let mut grouped = Vec::new();
    for factor in Junction::Or
        .split(usage)
        .iter()
        .take(1)
        .flat_map(|first| Junction::And.split(first))
    {
        let Formula::Not(inner) = factor else {
            continue;
        };
        let lacks: Vec<_> = Junction::Or
            .split(inner)
            .iter()
            .map(|option| !option.clone())
            .collect();
        if lacks.iter().all(|literal| single.contains(literal)) {
            single.retain(|literal| !lacks.contains(literal));
            grouped.push(factor.clone());
        }
    }
    [single, grouped].concat()
}
