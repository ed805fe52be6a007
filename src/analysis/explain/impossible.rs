//! Why no vehicle meets something.

use rustc_hash::FxHashMap;

use super::chain::{Link, Source, chain};
use super::misfits::{Misfits, misfits};
use crate::analysis::blame::contradicts_itself;
use crate::analysis::laws::{Law, type_options};
use crate::analysis::meaning::Meaning;
use crate::analysis::reasoner::{Literal, Reasoner};
use crate::analysis::{Fault, Finding, Fleet};
use crate::model::{EntryId, MaterialId, PositionId, TypeId, TypeSet};
use crate::sat::{Gate, Stop, Verdict};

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
    /// For a material that its assembly or its parts list never takes, why each variant fails it.
    pub misfits: Option<Misfits>,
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
            let both = own
                .iter()
                .copied()
                .filter(|&(atom, has)| own.contains(&(atom, !has)))
                .collect();
            let (chain, guilty, misfits) = Default::default();
            return Ok(Impossibility {
                laws,
                types,
                type_options: both,
                chain,
                guilty,
                misfits,
            });
        }

        // Here the type's options are not read as constants, so that the story can name them.
        let mut inputs = crate::sat::Inputs::of(project);
        for &other in project.product_types() {
            inputs.fix(inputs.of_type(other).with_value(other == id));
        }
        let settings = crate::analysis::Settings {
            engine: Default::default(),
            ..self.settings
        };
        let mut reasoner = Reasoner::without_rules(project, settings, inputs, stop);
        let mut everything: Vec<_> = laws.iter().map(|law| reasoner.meaning.law(law)).collect();
        everything.push(reasoner.meaning.impossibility(fault));
        let everything = reasoner.circuit().all(everything);
        let type_options = reasoner.ruling_out(everything, &own)?.unwrap_or_default();
        let facts = reasoner.all_of(&type_options);

        let misfits = match fault {
            Fault::Orphan(material) | Fault::Unconstructible(material)
                if matches!(fault, Fault::Orphan(_)) || project.list_of(material).is_some() =>
            {
                let all_facts = reasoner.all_of(&own);
                reasoner.given(all_facts, |reasoner| misfits(reasoner, material, id, &laws))?
            }
            _ => None,
        };
        let mut suspects = vec![fault.subject()];
        suspects.extend(laws.iter().flat_map(Law::entries));
        suspects.extend(
            misfits
                .iter()
                .flat_map(|all| &all.variants)
                .map(|&(id, _)| EntryId::from(id)),
        );
        let guilty = reasoner.given(facts, |reasoner| {
            reasoner.guilty_names(fault, &laws, &suspects)
        })?;

        // The formulas now read as just their guilty parts, which keeps the chain to the point.
        let rules: Vec<_> = laws
            .iter()
            .map(|law| (Source::Law(law.clone()), reasoner.meaning.law(law)))
            .collect();
        let given = reasoner
            .circuit()
            .all(rules.iter().map(|&(_, gate)| gate).chain([facts]));
        let demands = demands(&mut reasoner, fault);
        let sources = [reasoner.fewest(given, demands)?.unwrap_or_default(), rules].concat();
        let chain = chain(&mut reasoner, &sources, &type_options)?;
        Ok(Impossibility {
            laws,
            types,
            type_options,
            chain,
            guilty,
            misfits,
        })
    }
}

/// What the fault says cannot be met together, entry by entry.
fn demands(reasoner: &mut Reasoner, fault: Fault) -> Vec<(Source, Gate)> {
    let meaning = &mut reasoner.meaning;
    let list = meaning
        .project
        .list_of(fault.subject())
        .filter(|_| !matches!(fault, Fault::UnusedList(_)));
    // The list is a demand of its own, so the others leave it out.
    let has_assembly = meaning.grant(list);
    let mut demands = match fault {
        Fault::Orphan(id) => material_demands(meaning, id, 1),
        Fault::Unreachable(id) => material_demands(meaning, id, usize::MAX),
        _ => vec![(Source::Entry(fault.subject()), meaning.impossibility(fault))],
    };
    meaning.grant(None);
    demands.extend(list.map(|list| (Source::List(list), has_assembly)));
    demands
}

fn material_demands(meaning: &mut Meaning, id: MaterialId, levels: usize) -> Vec<(Source, Gate)> {
    let mut demands = vec![(Source::Entry(id.into()), meaning.selected(id))];
    for assembly in meaning
        .project
        .structure()
        .assemblies(meaning.project[id].node)
        .take(levels)
    {
        demands.push((
            Source::Assembly(assembly),
            meaning.any_variant(PositionId::Node(assembly)),
        ));
    }
    demands
}
