//! Configuring one vehicle option by option, without a dead end.

use rustc_hash::FxHashMap;

use crate::advice::explain::rules_against;
use crate::check::{
    BomEncoder, Control, Literal, Reasoner, RuleBase, ValidVehicles, ValidityRule, type_options,
};
use crate::formula::Formula;
use crate::model::{
    Entry, EntryKind, Key, MaterialId, OptionId, Problem, Project, StatementText, TypeId, TypeSet,
    Value, edits,
};
use crate::sat::{Circuit, Gate, SolveResult};

#[derive(Clone, Debug, PartialEq)]
pub struct Choices {
    pub product_type: TypeId,
    /// In the order in which they were made.
    pub chosen: Vec<Literal>,
    /// All options of one vehicle that agrees with them, once it has been completed.
    pub completed: Option<Vec<OptionId>>,
}

impl Choices {
    pub fn none(product_type: TypeId) -> Self {
        Self {
            product_type,
            chosen: Vec::new(),
            completed: None,
        }
    }

    pub fn of(&self, option: OptionId) -> Option<bool> {
        self.chosen
            .iter()
            .find(|&&(atom, _)| atom == option.atom())
            .map(|&(_, has)| has)
    }

    /// An option takes the place of another of its group or variable. The rest of the vehicle is open again.
    pub fn set(&mut self, project: &Project, option: OptionId, choice: Option<bool>) {
        let in_one_group = |other: OptionId| {
            project
                .groups
                .iter()
                .any(|(_, group)| group.options.contains(&other) && group.options.contains(&option))
        };
        let is_rival = |other: OptionId| {
            choice == Some(true)
                && (project.written_as(other.into()) == project.written_as(option.into())
                    || in_one_group(other))
        };
        self.chosen
            .retain(|&(atom, has)| atom != option.atom() && !(has && is_rival(OptionId::of(atom))));
        self.chosen.extend(choice.map(|has| (option.atom(), has)));
        self.completed = None;
    }

    fn literals(&self, project: &Project) -> Vec<Literal> {
        let all = self.completed.iter().flat_map(|own| {
            let own: rustc_hash::FxHashSet<_> = own.iter().collect();
            project
                .options
                .ids()
                .iter()
                .map(move |id| (id.atom(), own.contains(id)))
        });
        self.chosen
            .iter()
            .copied()
            .filter(|&(atom, _)| project.options.contains(OptionId::of(atom)))
            .chain(all)
            .collect()
    }

    pub fn gate(&self, project: &Project, circuit: &mut Circuit) -> Gate {
        let options = self
            .literals(project)
            .into_iter()
            .map(|(atom, has)| circuit.inputs().option(atom).with_value(has));
        let all: Vec<_> = options
            .chain([circuit.inputs().of_type(self.product_type)])
            .collect();
        circuit.all(all)
    }

    /// A new selection with a statement for each choice.
    pub fn as_selection(&self, project: &Project) -> Result<Entry, Problem> {
        if self.chosen.is_empty() {
            return Err(Problem::new(
                "choose some options in the Vehicle view first",
            ));
        }
        let template = edits::template(project, EntryKind::Selection, None, None);
        let notation = project.notation(template.label().file);
        let statements = self.chosen.iter().map(|&(atom, has)| {
            StatementText::Formula(project.print_in(notation, &Formula::literal(atom, has)))
        });
        template.with(
            &[(
                Key::Statements,
                Some(Value::Statements(statements.collect())),
            )],
            project,
        )
    }
}

/// What is settled among some vehicles.
pub struct SettledOptions {
    vehicles: ValidVehicles,
    rule_base: RuleBase,
}

/// Whether they get a material, together with all its assemblies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    In,
    Out,
    Open,
}

/// Why an option is settled. None of the choices and none of the laws can be spared.
#[derive(Clone, Debug)]
pub struct ForcedBy {
    pub choices: Vec<Literal>,
    pub validity_rules: Vec<ValidityRule>,
    /// Whether the type itself settles it.
    pub is_of_type: bool,
}

/// Without choices, of all vehicles in focus.
pub fn settled_options(
    vehicles: &ValidVehicles,
    choices: Option<&Choices>,
    control: &Control,
) -> SolveResult<SettledOptions> {
    let chosen = |circuit: &mut Circuit| {
        let both = [
            vehicles.narrowing_gate(circuit),
            choices.map_or(Gate::TRUE, |choices| {
                choices.gate(&vehicles.project, circuit)
            }),
        ];
        circuit.all(both)
    };
    Ok(SettledOptions {
        vehicles: vehicles.clone(),
        rule_base: vehicles.restricted(&chosen, control)?,
    })
}

/// The options of a vehicle in focus with these choices and few other options, if there is one.
pub fn complete_vehicle(
    vehicles: &ValidVehicles,
    choices: &Choices,
    control: &Control,
) -> SolveResult<Option<Vec<OptionId>>> {
    let mut reasoner = Reasoner::with_rules(vehicles, &control.stop);
    let gates = [
        vehicles.narrowing_gate(reasoner.circuit()),
        choices.gate(&vehicles.project, reasoner.circuit()),
    ];
    Ok(reasoner
        .possible(&gates)?
        .then(|| reasoner.vehicle().options))
}

/// Why no vehicle in focus has the literal and the other choices; `None` if one does.
pub fn why_not(
    vehicles: &ValidVehicles,
    choices: &Choices,
    literal: Literal,
    control: &Control,
) -> SolveResult<Option<ForcedBy>> {
    let (project, product_type) = (&vehicles.project, choices.product_type);
    let mut others = Choices {
        completed: None,
        ..choices.clone()
    };
    others.set(project, OptionId::of(literal.0), None);
    let wanted = |chosen: &[Literal], circuit: &mut Circuit| {
        let own = Choices {
            chosen: chosen.iter().copied().chain([literal]).collect(),
            ..Choices::none(product_type)
        };
        let both = [own.gate(project, circuit), vehicles.narrowing_gate(circuit)];
        circuit.all(both)
    };
    let mut reasoner = Reasoner::with_rules(vehicles, &control.stop);
    let gate = wanted(&[], reasoner.circuit());
    let Some(needed) = reasoner.ruling_out(gate, &others.literals(project))? else {
        return Ok(None);
    };
    let validity_rules = rules_against(
        vehicles,
        &|encoder| wanted(&needed, &mut encoder.circuit),
        product_type,
        &control.stop,
    )?;
    let own = type_options(project, &project.tdos(), product_type);
    let is_of_type = own.contains(&(OptionId::of(literal.0), !literal.1));
    Ok(Some(ForcedBy {
        choices: needed,
        validity_rules,
        is_of_type,
    }))
}

impl SettledOptions {
    pub fn has_vehicles(&self) -> bool {
        !self.rule_base.live.is_empty()
    }

    /// Whether they all have the option, or all lack it.
    pub fn settled(&self, option: OptionId) -> Option<bool> {
        let is_known = self.has_vehicles() && self.vehicles.project.options.contains(option);
        is_known.then(|| self.rule_base.inputs.fixed_option(option.atom()))?
    }

    pub fn presences(&self, control: &Control) -> SolveResult<FxHashMap<MaterialId, Presence>> {
        let (project, live): (_, &TypeSet) = (&self.vehicles.project, &self.rule_base.live);
        let found = control.spread(
            &project.materials.ids().chunks(100).collect::<Vec<_>>(),
            || self.rule_base.prover(),
            |prover, batch| {
                let mut encoder = BomEncoder::new(
                    project,
                    self.vehicles.settings.date,
                    self.rule_base.circuit(),
                );
                let mut session = prover.get().session(&control.stop);
                let presence = |&id: &MaterialId| {
                    let built_in = encoder.built_in(id, usize::MAX);
                    let mut exists = |gate| {
                        session
                            .find(&mut encoder.circuit, gate, live)
                            .map(|found| found.is_some())
                    };
                    Ok((
                        id,
                        if !exists(built_in)? {
                            Presence::Out
                        } else if exists(!built_in)? {
                            Presence::Open
                        } else {
                            Presence::In
                        },
                    ))
                };
                batch.iter().map(presence).collect::<SolveResult<Vec<_>>>()
            },
        )?;
        Ok(found.into_iter().flatten().collect())
    }
}
