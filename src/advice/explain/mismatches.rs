//! Says for each variant of an assembly why it never takes a material. That is the heart of the
//! explanation of an orphan.
//!
//! The variants are those of the node above the material. For a material in a parts list, they are
//! the variants that use the list.

use rustc_hash::FxHashSet;

use super::rules::with_gates;
use crate::check::{Literal, Reasoner, ValidityRule};
use crate::formula::{Atom, Formula};
use crate::model::{ListId, MaterialId, PositionId, TypeId};
use crate::sat::{Gate, SolveResult};

/// The most variants that one explanation goes through.
const MAX_VARIANTS: usize = 40;

/// The variants that could take a material, each with the reason why it does not.
#[derive(Clone, Debug)]
pub struct Mismatches {
    /// Set if the material never meets the assembly of its parts list, and `None` if it never meets
    /// the node above it. For a list, the variants are its uses, or uses of a list further up if
    /// the clash is there.
    pub list: Option<ListId>,
    pub variants: Vec<(MaterialId, Mismatch)>,
}

/// Why one variant never occurs together with the material, in one type.
#[derive(Clone, Debug)]
pub enum Mismatch {
    /// The variant is only for other types.
    OtherTypes,
    /// The variant has ended or not yet started.
    NotInForce,
    /// By these rules, no vehicle of the type selects the variant at all.
    Unbuildable(Vec<ValidityRule>),
    /// The variant needs these options, had or lacked, which the material's vehicles never have: by
    /// these rules, or else by the material's own formula. Without options, it is the variant's
    /// formula as a whole that clashes.
    Needs(Vec<Literal>, Vec<ValidityRule>),
    /// The variant fits the material by itself, but not together with the assemblies above it.
    WithAssemblies,
}

/// The material that nothing takes, and the rules that are blamed for that.
struct UntakenMaterial {
    selected: Gate,
    product_type: TypeId,
    validity_rules: Vec<(ValidityRule, Gate)>,
    /// The gate for obeying all of those rules.
    all_rules: Gate,
}

/// Explains why no variant above the material takes it. Returns `None` if a material of a parts
/// list is impossible by itself, or if nothing stands above it.
pub(super) fn mismatches(
    reasoner: &mut Reasoner,
    id: MaterialId,
    product_type: TypeId,
    validity_rules: &[ValidityRule],
) -> SolveResult<Option<Mismatches>> {
    let project = reasoner.encoder.project;
    let alone = reasoner.encoder.selected_alone(id);
    let validity_rules = with_gates(reasoner, validity_rules);
    let all_rules = reasoner
        .circuit()
        .all(validity_rules.iter().map(|&(_, gate)| gate));
    let mut untaken = UntakenMaterial {
        selected: alone,
        product_type,
        validity_rules,
        all_rules,
    };
    if let Some(list) = project.list_of(id) {
        if !untaken.fits(reasoner, Gate::TRUE)? {
            return Ok(None);
        }
        let has_assembly = reasoner.encoder.has_assembly(list);
        if !untaken.fits(reasoner, has_assembly)? {
            return Ok(Some(Mismatches {
                list: Some(list),
                variants: untaken.mismatches_of_list(reasoner, list)?,
            }));
        }
        untaken.selected = reasoner.encoder.selected(id);
    }
    let Some(assembly) = project.structure().assembly(project[id].node) else {
        return Ok(None);
    };
    let mut variants = Vec::new();
    for variant in project
        .variants_of(PositionId::Node(assembly))
        .take(MAX_VARIANTS)
    {
        variants.push((variant, untaken.mismatch(reasoner, variant)?));
    }
    Ok(Some(Mismatches {
        list: None,
        variants,
    }))
}

impl UntakenMaterial {
    /// Returns whether a vehicle that obeys the blamed rules selects the material and meets the
    /// gate.
    fn fits(&self, reasoner: &mut Reasoner, gate: Gate) -> SolveResult<bool> {
        reasoner.possible(&[self.selected, self.all_rules, gate])
    }

    /// Follows each use of the list upwards, as far as the variant whose own constraint clashes
    /// with the material.
    fn mismatches_of_list(
        &self,
        reasoner: &mut Reasoner,
        list: ListId,
    ) -> SolveResult<Vec<(MaterialId, Mismatch)>> {
        let project = reasoner.encoder.project;
        let mut waiting: Vec<_> = project.lists()[list].uses.iter().rev().copied().collect();
        let (mut seen, mut mismatches) = (FxHashSet::default(), Vec::new());
        while mismatches.len() < MAX_VARIANTS
            && let Some(variant) = waiting.pop()
        {
            let alone = reasoner.encoder.selected_alone(variant);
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

    /// Says why a variant clashes with the material. Its own scope and constraint must do so.
    fn mismatch(&self, reasoner: &mut Reasoner, variant: MaterialId) -> SolveResult<Mismatch> {
        let without_gates = |validity_rules: Vec<(ValidityRule, Gate)>| {
            validity_rules
                .into_iter()
                .map(|(validity_rule, _)| validity_rule)
                .collect()
        };
        let (scope, gate) = (
            &reasoner.encoder.project[variant].scope,
            reasoner.encoder.selected_alone(variant),
        );
        if !scope.covers(self.product_type) {
            return Ok(Mismatch::OtherTypes);
        }
        if scope.in_force(reasoner.encoder.date) == Formula::FALSE {
            return Ok(Mismatch::NotInForce);
        }
        if let Some(blamed) = reasoner.fewest(gate, self.validity_rules.clone())? {
            return Ok(Mismatch::Unbuildable(without_gates(blamed)));
        }
        let atoms: Vec<Atom> = reasoner.encoder.circuit.options_in(&[gate]);
        let needs = reasoner.implied(gate, &atoms)?.unwrap_or_default();
        let selected_under_rules = reasoner.circuit().all([self.selected, self.all_rules]);
        let clash = match reasoner.ruling_out(self.selected, &needs)? {
            Some(clash) => clash,
            None => reasoner
                .ruling_out(selected_under_rules, &needs)?
                .unwrap_or_default(),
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
        Ok(Mismatch::Needs(clash, without_gates(blamed)))
    }
}
