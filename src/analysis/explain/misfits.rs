//! Says for each variant of an assembly why it never takes a material.

use rustc_hash::FxHashSet;

use crate::analysis::laws::Law;
use crate::analysis::reasoner::{Literal, Reasoner};
use crate::formula::{Atom, Formula};
use crate::model::{ListId, MaterialId, PositionId, TypeId};
use crate::sat::{Gate, Verdict};

const MOST_VARIANTS: usize = 40;

#[derive(Clone, Debug)]
pub struct Misfits {
    /// Set if it is the material's parts list that never holds, and not its assembly by `parent`. The
    /// variants are then uses of that list, or uses of a list further up if the clash is there.
    pub list: Option<ListId>,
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
    /// It fits the material by itself, but not together with the assemblies above it.
    WithAssemblies,
}

/// The material that nothing takes, and the laws that are blamed for that.
struct Orphan {
    selected: Gate,
    product_type: TypeId,
    laws: Vec<(Law, Gate)>,
    all_laws: Gate,
}

/// `None` if the material is impossible by itself, whatever its assemblies are.
pub(super) fn misfits(
    reasoner: &mut Reasoner,
    id: MaterialId,
    product_type: TypeId,
    laws: &[Law],
) -> Verdict<Option<Misfits>> {
    let project = reasoner.meaning.project;
    let alone = reasoner.meaning.alone(id);
    let laws: Vec<_> = laws
        .iter()
        .map(|law| (law.clone(), reasoner.meaning.law(law)))
        .collect();
    let all_laws = reasoner.circuit().all(laws.iter().map(|&(_, gate)| gate));
    let mut orphan = Orphan {
        selected: alone,
        product_type,
        laws,
        all_laws,
    };
    if let Some(list) = project.list_of(id) {
        if !orphan.fits(reasoner, Gate::TRUE)? {
            return Ok(None);
        }
        let has_assembly = reasoner.meaning.has_assembly(list);
        if !orphan.fits(reasoner, has_assembly)? {
            return Ok(Some(Misfits {
                list: Some(list),
                variants: orphan.misfits_of_list(reasoner, list)?,
            }));
        }
        orphan.selected = reasoner.meaning.selected(id);
    }
    let Some(assembly) = project.structure().assembly(project[id].node) else {
        return Ok(None);
    };
    let mut variants = Vec::new();
    for variant in project
        .variants_of(PositionId::Node(assembly))
        .take(MOST_VARIANTS)
    {
        variants.push((variant, orphan.misfit(reasoner, variant)?));
    }
    Ok(Some(Misfits {
        list: None,
        variants,
    }))
}

impl Orphan {
    fn fits(&self, reasoner: &mut Reasoner, gate: Gate) -> Verdict<bool> {
        reasoner.possible(&[self.selected, self.all_laws, gate])
    }

    /// Follows each use of the list upwards, as far as the variant whose own constraint clashes.
    fn misfits_of_list(
        &self,
        reasoner: &mut Reasoner,
        list: ListId,
    ) -> Verdict<Vec<(MaterialId, Misfit)>> {
        let project = reasoner.meaning.project;
        let mut waiting: Vec<_> = project.lists()[list].uses.iter().rev().copied().collect();
        let (mut seen, mut misfits) = (FxHashSet::default(), Vec::new());
        while let Some(variant) = waiting.pop().filter(|_| misfits.len() < MOST_VARIANTS) {
            let alone = reasoner.meaning.alone(variant);
            if !self.fits(reasoner, alone)? {
                misfits.push((variant, self.misfit(reasoner, variant)?));
                continue;
            }
            let owner = project.list_of(variant);
            let has_owner = owner.map_or(Gate::TRUE, |owner| reasoner.meaning.has_assembly(owner));
            match owner {
                Some(owner) if !self.fits(reasoner, has_owner)? => {
                    if seen.insert(owner) {
                        waiting.extend(project.lists()[owner].uses.iter().rev());
                    }
                }
                _ => misfits.push((variant, Misfit::WithAssemblies)),
            }
        }
        Ok(misfits)
    }

    /// The variant's own constraint must rule the material out.
    fn misfit(&self, reasoner: &mut Reasoner, variant: MaterialId) -> Verdict<Misfit> {
        let names = |laws: Vec<(Law, Gate)>| laws.into_iter().map(|(law, _)| law).collect();
        let (scope, gate) = (
            &reasoner.meaning.project[variant].scope,
            reasoner.meaning.alone(variant),
        );
        if !scope.covers(self.product_type) {
            return Ok(Misfit::OtherTypes);
        }
        if scope.in_force(reasoner.meaning.date) == Formula::FALSE {
            return Ok(Misfit::NotInForce);
        }
        if let Some(guilty) = reasoner.fewest(gate, self.laws.clone())? {
            return Ok(Misfit::Unbuildable(names(guilty)));
        }
        let atoms: Vec<Atom> = reasoner.meaning.circuit.options_in(&[gate]);
        let needs = reasoner.implied(gate, &atoms)?.unwrap_or_default();
        let lawful = reasoner.circuit().all([self.selected, self.all_laws]);
        let clash = match reasoner.ruling_out(self.selected, &needs)? {
            Some(plain) => plain,
            None => reasoner.ruling_out(lawful, &needs)?.unwrap_or_default(),
        };
        let demand = if clash.is_empty() {
            gate
        } else {
            reasoner.all_of(&clash)
        };
        let both = reasoner.circuit().all([self.selected, demand]);
        let guilty = reasoner
            .fewest(both, self.laws.clone())?
            .unwrap_or_default();
        Ok(Misfit::Needs(clash, names(guilty)))
    }
}
