//! Lists which values of a few families go together in valid vehicles, and why the others do not.
//! The literature calls this the projection of the rules onto those families.
//!
//! It walks the tree of combinations column by column, and leaves a branch as soon as no type has it.

use crate::advice::explain::rules_against;
use crate::check::{BomEncoder, Control, Reasoner, ValidVehicles, ValidityRule};
use crate::formula::Formula;
use crate::model::{Family, Problem, TableCell, TypeSet, ValueTable};
use crate::sat::{Circuit, Gate, ProverSession, SolveResult, Undecided};

/// The most branches that the walk may end in.
const MAX_LEAVES: usize = 100_000;
/// The most rows of missing combinations that are explained.
const MAX_ROWS_EXPLAINED: usize = 60;
/// Up to this many rows are easier to edit one by one than merged.
const MAX_ROWS_SPELT_OUT: usize = 100;

/// The combinations of some families in some types, within the narrowing.
pub struct Combinations {
    pub columns: Vec<Family>,
    /// The types that were asked about and have vehicles.
    pub types: TypeSet,
    /// Each combination that can be built is in one of these, with just the types that have it.
    pub buildable: Vec<(TypeSet, ValueTable)>,
    /// The combinations that any of the types has, to start a variant table from. If they are few,
    /// each has a row of its own.
    pub in_any_type: ValueTable,
    /// Those that no type has come first.
    pub missing: Vec<MissingRow>,
}

/// Combinations that some types do not have.
pub struct MissingRow {
    pub cells: Vec<TableCell>,
    pub types: TypeSet,
    /// For some of those types each, rules that suffice there. Where there are no rules, the type's
    /// own options or the narrowing are the reason. It is empty if the row was not explained.
    pub reasons: Vec<(TypeSet, Vec<ValidityRule>)>,
}

impl Combinations {
    /// Refuses columns that make no table.
    pub fn check_columns(columns: &[Family]) -> Result<(), Problem> {
        let is_repeated = |(index, family): (usize, &Family)| columns[..index].contains(family);
        if columns.iter().enumerate().any(is_repeated) {
            return Err(Problem::new("a family or option is named twice"));
        }
        Ok(())
    }

    pub fn of(
        vehicles: &ValidVehicles,
        columns: Vec<Family>,
        types: &TypeSet,
        control: &Control,
    ) -> SolveResult<Self> {
        let types = types & vehicles.narrowed_types();
        let mut prover = vehicles.rule_base.prover();
        let mut circuit = vehicles.rule_base.circuit();
        let narrowing = vehicles.narrowing_gate(&mut circuit);
        let mut walk = Walk {
            columns: &columns,
            session: prover.get().session(&control.stop),
            circuit,
            cells: Vec::new(),
            leaves: Vec::new(),
            control,
        };
        if !types.is_empty() {
            walk.visit(narrowing, types.clone())?;
        }
        let leaves = walk.leaves;
        drop(prover);

        let mut in_any_type = ValueTable::new(columns.clone());
        for (cells, _) in leaves.iter().filter(|(_, having)| !having.is_empty()) {
            in_any_type.push(cells.iter().cloned());
        }
        if in_any_type.row_count() > MAX_ROWS_SPELT_OUT {
            in_any_type = in_any_type.merged();
        }
        let buildable = by_types(&columns, &leaves, |having| having.clone());
        let mut missing = Vec::new();
        for (lacking, table) in by_types(&columns, &leaves, |having| &types - having) {
            for row in 0..table.row_count() {
                let is_explained = missing.len() < MAX_ROWS_EXPLAINED;
                let reasons = is_explained
                    .then(|| reasons(vehicles, &table.row_formula(row), &lacking, control));
                missing.push(MissingRow {
                    cells: table.row(row).cloned().collect(),
                    types: lacking.clone(),
                    reasons: reasons.transpose()?.unwrap_or_default(),
                });
            }
        }
        Ok(Self {
            columns,
            types,
            buildable,
            in_any_type,
            missing,
        })
    }
}

/// Some combinations, with the types that have them.
type Leaf = (Vec<TableCell>, TypeSet);

struct Walk<'a> {
    columns: &'a [Family],
    session: ProverSession<'a>,
    circuit: Circuit,
    /// The values of the first columns on the way here.
    cells: Vec<TableCell>,
    leaves: Vec<Leaf>,
    control: &'a Control,
}

impl Walk<'_> {
    /// Goes on below the vehicles that meet `so_far`, which only these `types` have.
    fn visit(&mut self, so_far: Gate, types: TypeSet) -> SolveResult<()> {
        let Some(family) = self
            .columns
            .get(self.cells.len())
            .filter(|_| !types.is_empty())
        else {
            if self.leaves.len() == MAX_LEAVES {
                return Err(Undecided::TooHard(
                    "there are more than 100,000 combinations; name fewer families",
                ));
            }
            let mut cells = self.cells.clone();
            cells.resize(self.columns.len(), TableCell::Any);
            self.leaves.push((cells, types));
            return Ok(());
        };
        self.control.stop.check()?;
        for (index, value) in family.values().enumerate() {
            if self.cells.is_empty() {
                self.control.set_progress(index, family.value_count());
            }
            let has_value = self.circuit.formula(&family.has(value));
            let gate = self.circuit.all([so_far, has_value]);
            let having = self.session.types_with(&mut self.circuit, gate, &types)?;
            self.cells.push(TableCell::one_of([value]));
            self.visit(gate, having)?;
            self.cells.pop();
        }
        Ok(())
    }
}

/// Makes a merged table of the leaves for each set of types that `key` gives, the largest set first.
fn by_types(
    columns: &[Family],
    leaves: &[Leaf],
    key: impl Fn(&TypeSet) -> TypeSet,
) -> Vec<(TypeSet, ValueTable)> {
    let mut tables: Vec<(TypeSet, ValueTable)> = Vec::new();
    for (cells, having) in leaves {
        let types = key(having);
        if types.is_empty() {
            continue;
        }
        let index = tables
            .iter()
            .position(|(other, _)| *other == types)
            .unwrap_or_else(|| {
                tables.push((types, ValueTable::new(columns.to_vec())));
                tables.len() - 1
            });
        tables[index].1.push(cells.iter().cloned());
    }
    tables.sort_by_key(|(types, _)| std::cmp::Reverse(types.len()));
    tables
        .into_iter()
        .map(|(types, table)| (types, table.merged()))
        .collect()
}

/// Finds the rules by which none of the types has a vehicle that meets the formula.
fn reasons(
    vehicles: &ValidVehicles,
    formula: &Formula,
    types: &TypeSet,
    control: &Control,
) -> SolveResult<Vec<(TypeSet, Vec<ValidityRule>)>> {
    let demand = |encoder: &mut BomEncoder| {
        let circuit = &mut encoder.circuit;
        let both = [circuit.formula(formula), vehicles.narrowing_gate(circuit)];
        circuit.all(both)
    };
    let mut reasons: Vec<(TypeSet, Vec<ValidityRule>)> = Vec::new();
    'types: for id in vehicles.project.types_in_order(types) {
        let mut reasoner = Reasoner::for_type_without_rules(vehicles, id, &control.stop);
        let wanted = demand(&mut reasoner.encoder);
        for (same_types, rules) in &mut reasons {
            let mut gates = vec![wanted];
            gates.extend(
                rules
                    .iter()
                    .map(|rule| reasoner.encoder.validity_rule(rule)),
            );
            if !reasoner.possible(&gates)? {
                same_types.insert(id);
                continue 'types;
            }
        }
        reasons.push((
            TypeSet::only(id),
            rules_against(vehicles, &demand, id, &control.stop)?,
        ));
    }
    Ok(reasons)
}
