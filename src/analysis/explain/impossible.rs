//! Why no vehicle meets something.

use rustc_hash::FxHashMap;

use super::chain::{Link, Source, chain};
use crate::analysis::blame::contradicts_itself;
use crate::analysis::laws::{Law, type_options};
use crate::analysis::reasoner::{Literal, Reasoner};
use crate::analysis::{Fault, Finding, Fleet};
use crate::formula::Atom;
use crate::model::{EntryId, MaterialId, PositionId, TypeId, TypeSet};
use crate::sat::{Gate, Stop, Verdict};

const MOST_VARIANTS: usize = 40;

#[derive(Clone, Debug)]
pub struct Impossibility {
    /// With the type's own options they suffice, and none can be spared.
    pub laws: Vec<Law>,
    /// The finding's types in which these same laws suffice.
    pub types: TypeSet,
    /// What the type itself contributes.
    pub type_options: Vec<Literal>,
    /// From what is asked for to the contradiction. Empty if it takes cases instead of steps.
    pub chain: Vec<Link>,
    /// For each entry whose formula takes part, which of its names do, from left to right.
    pub guilty: FxHashMap<EntryId, Vec<bool>>,
    /// For an orphan, why the variants of its assembly fail it.
    pub variants: Vec<(MaterialId, Misfit)>,
}

#[derive(Clone, Debug)]
pub enum Misfit {
    OtherTypes,
    NotInForce,
    /// No vehicle of the type selects the variant at all.
    Unbuildable(Vec<Law>),
    /// It needs options that the orphan's vehicles never have, by these laws or by the orphan's
    /// own formula. Without options, it is its formula as a whole that does not fit.
    Needs(Vec<Literal>, Vec<Law>),
}

impl Fleet {
    pub(in crate::analysis) fn impossibility(
        &self,
        finding: &Finding,
        id: TypeId,
        stop: &Stop,
    ) -> Verdict<Impossibility> {
        let (project, fault) = (&self.project, finding.fault);
        let laws = self.blame(fault, id, stop)?;
        let mut types = TypeSet::only(id);
        for other in finding
            .types
            .iter()
            .filter(|&other| other != id && !matches!(fault, Fault::VoidType(_)))
        {
            let mut reasoner = self.lawless(other, stop);
            let mut gates: Vec<_> = laws.iter().map(|law| reasoner.meaning.law(law)).collect();
            gates.push(reasoner.meaning.impossibility(fault));
            if !reasoner.possible(&gates)? {
                types.insert(other);
            }
        }
        let own = type_options(project, &project.tdos(), id)
            .into_iter()
            .map(|(option, has)| (option.atom(), has));
        let mut own: Vec<Literal> = own.collect();
        own.sort_by_key(|&(_, has)| !has);
        if contradicts_itself(project, id) {
            let both =
                own.iter().copied().filter(|&(atom, has)| own.contains(&(atom, !has))).collect();
            let (chain, guilty, variants) = Default::default();
            return Ok(Impossibility { laws, types, type_options: both, chain, guilty, variants });
        }

        // Here the type's options are not read as constants, so that the story can name them.
        let mut inputs = crate::sat::Inputs::of(project);
        for &other in project.product_types() {
            inputs.fix(inputs.of_type(other).with_value(other == id));
        }
        let settings = crate::analysis::Settings { engine: Default::default(), ..self.settings };
        let mut reasoner = Reasoner::without_rules(project, settings, inputs, stop);
        let mut everything: Vec<_> = laws.iter().map(|law| reasoner.meaning.law(law)).collect();
        everything.push(reasoner.meaning.impossibility(fault));
        let everything = reasoner.circuit().all(everything);
        let type_options = reasoner.ruling_out(everything, &own)?.unwrap_or_default();
        let facts = reasoner.all_of(&type_options);

        let variants = match fault {
            Fault::Orphan(orphan) => {
                let all_facts = reasoner.all_of(&own);
                reasoner.given(all_facts, |reasoner| misfits(reasoner, orphan, id, &laws))?
            }
            _ => Vec::new(),
        };
        let mut suspects = vec![fault.subject()];
        suspects.extend(
            laws.iter().flat_map(Law::entries).chain(variants.iter().map(|&(id, _)| id.into())),
        );
        let guilty =
            reasoner.given(facts, |reasoner| reasoner.guilty_names(fault, &laws, &suspects))?;

        // The formulas now read as just their guilty parts, which keeps the chain to the point.
        let rules: Vec<_> =
            laws.iter().map(|law| (Source::Law(law.clone()), reasoner.meaning.law(law))).collect();
        let given = reasoner.circuit().all(rules.iter().map(|&(_, gate)| gate).chain([facts]));
        let demands = demands(&mut reasoner, fault);
        let sources = [reasoner.fewest(given, demands)?.unwrap_or_default(), rules].concat();
        let chain = chain(&mut reasoner, &sources, &type_options)?;
        Ok(Impossibility { laws, types, type_options, chain, guilty, variants })
    }
}

/// What the fault says cannot be met together, entry by entry.
fn demands(reasoner: &mut Reasoner, fault: Fault) -> Vec<(Source, Gate)> {
    let meaning = &mut reasoner.meaning;
    let (id, levels) = match fault {
        Fault::Orphan(id) => (id, 1),
        Fault::Unreachable(id) => (id, usize::MAX),
        _ => return vec![(Source::Entry(fault.subject()), meaning.impossibility(fault))],
    };
    let mut demands = vec![(Source::Entry(id.into()), meaning.selected(id))];
    for assembly in meaning.project.structure().assemblies(meaning.project[id].node).take(levels) {
        demands.push((Source::Assembly(assembly), meaning.any_variant(PositionId::Node(assembly))));
    }
    demands
}

fn misfits(
    reasoner: &mut Reasoner,
    orphan: MaterialId,
    id: TypeId,
    laws: &[Law],
) -> Verdict<Vec<(MaterialId, Misfit)>> {
    let project = reasoner.meaning.project;
    let Some(assembly) = project.structure().assembly(project[orphan].node) else {
        return Ok(Vec::new());
    };
    let selected = reasoner.meaning.selected(orphan);
    let laws: Vec<_> = laws.iter().map(|law| (law.clone(), reasoner.meaning.law(law))).collect();
    let all_laws = reasoner.circuit().all(laws.iter().map(|&(_, gate)| gate));
    let names = |laws: Vec<(Law, Gate)>| laws.into_iter().map(|(law, _)| law).collect::<Vec<_>>();
    let mut misfits = Vec::new();
    for variant in project.variants_of(PositionId::Node(assembly)).take(MOST_VARIANTS) {
        let (scope, gate) = (&project[variant].scope, reasoner.meaning.selected(variant));
        let misfit = if !scope.covers(id) {
            Misfit::OtherTypes
        } else if scope.in_force(reasoner.meaning.date) == crate::formula::Formula::FALSE {
            Misfit::NotInForce
        } else if let Some(guilty) = reasoner.fewest(gate, laws.clone())? {
            Misfit::Unbuildable(names(guilty))
        } else {
            let atoms: Vec<Atom> = reasoner.meaning.circuit.options_in(&[gate]);
            let needs = reasoner.implied(gate, &atoms)?.unwrap_or_default();
            let lawful = reasoner.circuit().all([selected, all_laws]);
            let clash = match reasoner.ruling_out(selected, &needs)? {
                Some(plain) => plain,
                None => reasoner.ruling_out(lawful, &needs)?.unwrap_or_default(),
            };
            let demand = if clash.is_empty() { gate } else { reasoner.all_of(&clash) };
            let both = reasoner.circuit().all([selected, demand]);
            Misfit::Needs(clash, names(reasoner.fewest(both, laws.clone())?.unwrap_or_default()))
        };
        misfits.push((variant, misfit));
    }
    Ok(misfits)
}
