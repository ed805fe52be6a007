//! Says for each variant of an assembly why it never takes a material.

use rustc_hash::FxHashSet;

use crate::check::{Literal, Reasoner, ValidityRule};
use crate::formula::{Atom, Formula};
use crate::model::{ListId, MaterialId, PositionId, TypeId};
use crate::sat::{Gate, SolveResult};

const MOST_VARIANTS: usize = 40;

#[derive(Clone, Debug)]
pub struct Mismatches {
    /// Set if it is the material's parts list that never holds, and not its assembly by `parent`. The
    /// variants are then uses of that list, or uses of a list further up if the clash is there.
    pub list: Option<ListId>,
    pub variants: Vec<(MaterialId, Mismatch)>,
}

#[derive(Clone, Debug)]
pub enum Mismatch {
    OtherTypes,
    NotInForce,
    /// No vehicle of the type selects the variant at all.
    Unbuildable(Vec<ValidityRule>),
    /// It needs options that the orphan's vehicles never have, by these laws or by the orphan's
    /// own formula. Without options, it is its formula as a whole that does not fit.
    Needs(Vec<Literal>, Vec<ValidityRule>),
    /// It fits the material by itself, but not together with the assemblies above it.
    WithAssemblies,
}

/// The material that nothing takes, and the laws that are blamed for that.
struct Orphan {
    selected: Gate,
    product_type: TypeId,
    validity_rules: Vec<(ValidityRule, Gate)>,
    all_rules: Gate,
}

/// `None` if the material is impossible by itself, whatever its assemblies are.
pub(super) fn mismatches(
    reasoner: &mut Reasoner,
    id: MaterialId,
    product_type: TypeId,
    validity_rules: &[ValidityRule],
) -> SolveResult<Option<Mismatches>> {
    let project = reasoner.encoder.project;
    let alone = reasoner.encoder.alone(id);
    let validity_rules: Vec<_> = validity_rules
        .iter()
        .map(|validity_rule| {
            (
                validity_rule.clone(),
                reasoner.encoder.validity_rule(validity_rule),
            )
        })
        .collect();
    let all_rules = reasoner
        .circuit()
        .all(validity_rules.iter().map(|&(_, gate)| gate));
    let mut orphan = Orphan {
        selected: alone,
        product_type,
        validity_rules,
        all_rules,
    };
    if let Some(list) = project.list_of(id) {
        if !orphan.fits(reasoner, Gate::TRUE)? {
            return Ok(None);
        }
        let has_assembly = reasoner.encoder.has_assembly(list);
        if !orphan.fits(reasoner, has_assembly)? {
            return Ok(Some(Mismatches {
                list: Some(list),
                variants: orphan.mismatches_of_list(reasoner, list)?,
            }));
        }
        orphan.selected = reasoner.encoder.selected(id);
    }
    let Some(assembly) = project.structure().assembly(project[id].node) else {
        return Ok(None);
    };
    let mut variants = Vec::new();
    for variant in project
        .variants_of(PositionId::Node(assembly))
        .take(MOST_VARIANTS)
    {
        variants.push((variant, orphan.mismatch(reasoner, variant)?));
    }
    Ok(Some(Mismatches {
        list: None,
        variants,
    }))
}

impl Orphan {
    fn fits(&self, reasoner: &mut Reasoner, gate: Gate) -> SolveResult<bool> {
        reasoner.possible(&[self.selected, self.all_rules, gate])
    }

    /// Follows each use of the list upwards, as far as the variant whose own constraint clashes.
    fn mismatches_of_list(
        &self,
        reasoner: &mut Reasoner,
        list: ListId,
    ) -> SolveResult<Vec<(MaterialId, Mismatch)>> {
        let project = reasoner.encoder.project;
        let mut waiting: Vec<_> = project.lists()[list].uses.iter().rev().copied().collect();
        let (mut seen, mut mismatches) = (FxHashSet::default(), Vec::new());
        while let Some(variant) = waiting.pop().filter(|_| mismatches.len() < MOST_VARIANTS) {
            let alone = reasoner.encoder.alone(variant);
            if !self.fits(reasoner, alone)? {
                mismatches.push((variant, self.mismatch(reasoner, variant)?));
                continue;
            }
            let owner = project.list_of(variant);
            let has_owner = owner.map_or(Gate::TRUE, |owner| reasoner.encoder.has_assembly(owner));
            match owner {
                Some(owner) if !self.fits(reasoner, has_owner)? => {
                    if seen.insert(owner) {
                        waiting.extend(project.lists()[owner].uses.iter().rev());
                    }
                }
                _ => mismatches.push((variant, Mismatch::WithAssemblies)),
            }
        }
        Ok(mismatches)
    }

    /// The variant's own constraint must rule the material out.
    fn mismatch(&self, reasoner: &mut Reasoner, variant: MaterialId) -> SolveResult<Mismatch> {
        let names = |validity_rules: Vec<(ValidityRule, Gate)>| {
            validity_rules
                .into_iter()
                .map(|(validity_rule, _)| validity_rule)
                .collect()
        };
        let (scope, gate) = (
            &reasoner.encoder.project[variant].scope,
            reasoner.encoder.alone(variant),
        );
        if !scope.covers(self.product_type) {
            return Ok(Mismatch::OtherTypes);
        }
        if scope.in_force(reasoner.encoder.date) == Formula::FALSE {
            return Ok(Mismatch::NotInForce);
        }
        if let Some(blamed) = reasoner.fewest(gate, self.validity_rules.clone())? {
            return Ok(Mismatch::Unbuildable(names(blamed)));
        }
        let atoms: Vec<Atom> = reasoner.encoder.circuit.options_in(&[gate]);
        let needs = reasoner.implied(gate, &atoms)?.unwrap_or_default();
        let with_rules = reasoner.circuit().all([self.selected, self.all_rules]);
        let clash = match reasoner.ruling_out(self.selected, &needs)? {
            Some(plain) => plain,
            None => reasoner.ruling_out(with_rules, &needs)?.unwrap_or_default(),
        };
        let demand = if clash.is_empty() {
            gate
        } else {
            reasoner.all_of(&clash)
        };
        let both = reasoner.circuit().all([self.selected, demand]);
        let blamed = reasoner
            .fewest(both, self.validity_rules.clone())?
            .unwrap_or_default();
        Ok(Mismatch::Needs(clash, names(blamed)))
    }
}
