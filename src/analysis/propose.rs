//! Proposes a completeness constraint from the usage constraints of a position's variants.
//!
//! Type-determining options mostly decide *which* part a vehicle gets, not *whether* it gets one.
//! So the proposal is "some variant is used", with those options eliminated.

use super::rule_base::RuleBase;
use super::shorten::Shortener;
use super::{Analysis, Control, Settings};
use crate::formula::{Atom, Formula, Junction};
use crate::model::{OptionId, PositionId, Project, formula_or_true};
use crate::sat::{NoVerdict, Verdict};

/// How many names elimination may copy before it gives up.
const ROOM: usize = 300_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Susi,
    InContext,
}

impl Method {
    pub fn name(self) -> &'static str {
        match self {
            Self::Susi => "susi",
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
    pub necessary: Vec<(OptionId, bool)>,
    pub eliminated: Vec<OptionId>,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum NoProposal {
    #[error(
        "no proposal: its type-determining options are so entangled that the formula would run to \
         more than {ROOM} names; split the node, or write the constraint by hand"
    )]
    TooLarge,
    #[error(transparent)]
    Undecided(#[from] NoVerdict),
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

    let mut plain = Shortener::without_rules(project, settings.engine, &control.stop);
    let necessary = necessary_literals(&mut plain, &usage)?;
    let settled =
        |atom| necessary.iter().find(|&&(other, _)| other == atom).map(|&(_, value)| value);
    let rest = usage.assign(&settled);
    let tdos = project.tdos();
    let is_tdo = |atom| tdos.binary_search(&OptionId::of(atom)).is_ok();
    let eliminated =
        rest.atoms().into_iter().filter(|&atom| is_tdo(atom)).map(OptionId::of).collect();
    let rest =
        plain.shorten(&rest.eliminate(&is_tdo, &mut { ROOM }).ok_or(NoProposal::TooLarge)?)?;

    let mut factors = as_written(&necessary, &usage);
    factors.extend_from_slice(Junction::And.split(&rest));
    factors.sort_by_cached_key(|factor| {
        atoms.iter().position(|&atom| factor.mentions(&|other| other == atom))
    });
    let susi = Formula::all(factors);

    let base = match known.filter(|known| known.has_rules_of(project, settings)) {
        Some(known) => known.base.clone(),
        None => RuleBase::new(project, settings, &control.stop)?.into(),
    };
    let in_context = Shortener::within(&base.space, &control.stop).shorten(&susi)?;
    let mut list = vec![Proposal { method: Method::Susi, formula: susi }];
    // Without any valid vehicle, every formula would agree.
    if in_context != list[0].formula && !base.live.is_empty() {
        list.push(Proposal { method: Method::InContext, formula: in_context });
    }
    list.sort_by_key(|proposal| proposal.formula.size());
    let necessary =
        necessary.into_iter().map(|(atom, value)| (OptionId::of(atom), value)).collect();
    Ok(Proposals { list, necessary, eliminated })
}

/// The literals as formulas, with a `!(a | b)` of the first variant left in one piece.
fn as_written(literals: &[(Atom, bool)], usage: &Formula) -> Vec<Formula> {
    let mut single: Vec<_> =
        literals.iter().map(|&(atom, value)| Formula::literal(atom, value)).collect();
    let mut grouped = Vec::new();
    for factor in
        Junction::Or.split(usage).iter().take(1).flat_map(|first| Junction::And.split(first))
    {
        let Formula::Not(inner) = factor else { continue };
        let lacks: Vec<_> =
            Junction::Or.split(inner).iter().map(|option| !option.clone()).collect();
        if lacks.iter().all(|literal| single.contains(literal)) {
            single.retain(|literal| !lacks.contains(literal));
            grouped.push(factor.clone());
        }
    }
    [single, grouped].concat()
}

/// The literals that the formula implies; none if nothing meets it.
fn necessary_literals(shortener: &mut Shortener, formula: &Formula) -> Verdict<Vec<(Atom, bool)>> {
    let gate = shortener.circuit.formula(formula);
    if !shortener.possible(&[gate])? {
        return Ok(Vec::new());
    }
    let mut candidates: Vec<_> =
        formula.atoms().into_iter().map(|atom| (atom, shortener.has(atom))).collect();
    loop {
        let all =
            Formula::all(candidates.iter().map(|&(atom, value)| Formula::literal(atom, value)));
        let all = shortener.circuit.formula(&all);
        if !shortener.possible(&[gate, !all])? {
            return Ok(candidates);
        }
        candidates.retain(|&(atom, value)| shortener.has(atom) == value);
    }
}
