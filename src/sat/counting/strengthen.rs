//! Shortens clauses, and drops those that a shorter one implies, before an order is chosen. Each
//! literal that goes removes links between variables, so the clauses fall apart sooner.
//!
//! The shortening is known as vivification. The literals of a clause are made false one by one. One
//! that propagation has made false already is not needed, and after a conflict none of the rest is.

use crate::sat::clauses::{ClauseSink, Cnf, Lit};
use crate::sat::propagator::Propagator;
use crate::sat::propagator::literal_set::LiteralSet;
use crate::sat::stop::{SolveResult, Stop};

/// Returns clauses with the same variables and the same solutions.
pub fn strengthen(cnf: &Cnf, stop: &Stop) -> SolveResult<Cnf> {
    let Some(mut propagator) = Propagator::new(cnf) else {
        return Ok(cnf.clone());
    };
    let mut clauses = Vec::new();
    for clause in cnf.clauses() {
        if clause.len() <= 2 {
            clauses.push(clause.to_vec());
            continue;
        }
        stop.check()?;
        // Which literals can go depends on their order, so both directions are tried.
        let forwards = vivify(&mut propagator, clause.iter().copied());
        clauses.push(vivify(&mut propagator, forwards.into_iter().rev()));
    }
    Ok(without_subsumed(clauses, cnf.variable_count()))
}

/// Returns some literals of a clause, of which one is true in every solution.
fn vivify(propagator: &mut Propagator, clause: impl Iterator<Item = Lit>) -> Vec<Lit> {
    let root = propagator.checkpoint();
    let mut kept = Vec::new();
    for lit in clause {
        if propagator.is_false(lit) {
            continue;
        }
        kept.push(lit);
        if !propagator.assume(!lit) {
            break;
        }
    }
    propagator.undo(root);
    kept
}

/// Leaves out each long clause that has all the literals of another.
fn without_subsumed(mut clauses: Vec<Vec<Lit>>, variable_count: usize) -> Cnf {
    let mut cnf = Cnf::with_inputs(variable_count);
    clauses.sort_by_key(Vec::len);
    // Each clause that stays is listed under just one of its literals, which is enough to find it.
    let mut listed_under: Vec<Vec<&[Lit]>> = vec![Vec::new(); 2 * variable_count];
    let mut in_clause = LiteralSet::empty(variable_count);
    for clause in &clauses {
        clause.iter().for_each(|&lit| in_clause.insert(lit));
        let mut shorter = clause.iter().flat_map(|lit| &listed_under[lit.code()]);
        let is_subsumed = clause.len() > 2
            && shorter.any(|other| other.iter().all(|&lit| in_clause.contains(lit)));
        clause.iter().for_each(|&lit| in_clause.remove(lit));
        if is_subsumed {
            continue;
        }
        cnf.add_clause(clause);
        let codes = clause.iter().map(|lit| lit.code());
        if let Some(rarest) = codes.min_by_key(|&code| listed_under[code].len()) {
            listed_under[rarest].push(clause);
        }
    }
    cnf
}
