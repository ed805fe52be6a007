//! Reads a DIMACS CNF file. Each clause becomes a rule.

use rustc_hash::FxHashSet;

use crate::formula::{Atom, Formula, Spelling};
use crate::import::builder::{ImportBuilder, SourceLocation};
use crate::model::{EntryKind, Item, Key, Problem};
use crate::util::text::thousands;

const MOST_VARIABLES: usize = 1_000_000;

/// Fails with a line's number.
pub fn read(
    text: &str,
    place: &SourceLocation,
    builder: &mut ImportBuilder,
) -> Result<(), (usize, Problem)> {
    let (mut header, mut named, mut clauses, mut open) = (
        None::<(usize, usize, usize)>,
        Vec::new(),
        Vec::new(),
        Vec::new(),
    );
    for (number, line) in (1..)
        .zip(text.lines().map(str::trim))
        .take_while(|(_, line)| *line != "%")
    {
        let fail = |message: String| Err((number, Problem::new(message)));
        if let Some(comment) = line.strip_prefix('c') {
            // A `$` marks a variable that a tool has added.
            let pair = comment.trim_start().split_once(char::is_whitespace);
            named.extend(pair.and_then(|(variable, name)| {
                Some((
                    variable.trim_end_matches('$').parse::<usize>().ok()?,
                    name.trim().trim_matches('"'),
                    number,
                ))
            }));
            continue;
        }
        match (
            line.split_whitespace().collect::<Vec<_>>().as_slice(),
            header,
        ) {
            (["p", "cnf", variables, count], None) => {
                match (variables.parse::<usize>(), count.parse::<usize>()) {
                    (Ok(variables @ ..=MOST_VARIABLES), Ok(count)) => {
                        header = Some((variables, count, number))
                    }
                    _ => {
                        return fail(format!(
                            "expected `p cnf VARIABLES CLAUSES`, with at most {} variables",
                            thousands(MOST_VARIABLES)
                        ));
                    }
                }
            }
            ([], _) => {}
            (_, None) => {
                return fail("expected `p cnf VARIABLES CLAUSES` before the first clause".into());
            }
            (words, Some((variables, ..))) => {
                for word in words {
                    match word.parse::<i64>() {
                        Ok(0) => clauses.push((number, std::mem::take(&mut open))),
                        Ok(literal) if literal.unsigned_abs() <= variables as u64 => open.push(
                            Formula::literal(Atom(literal.unsigned_abs() as u32 - 1), literal > 0),
                        ),
                        Ok(_) => {
                            return fail(format!(
                                "`{word}` is beyond the {variables} variables of the `p` line"
                            ));
                        }
                        Err(_) => return fail(format!("`{word}` is not a whole number")),
                    }
                }
            }
        }
    }
    let (variables, count, first) = header.ok_or((
        0,
        Problem::new("there is no line `p cnf VARIABLES CLAUSES`"),
    ))?;
    clauses.extend((!open.is_empty()).then(|| (text.lines().count(), open)));
    if clauses.len() != count {
        let problem = Problem::new(format!(
            "the `p` line announces {count} clauses, and the file has {}",
            clauses.len()
        ));
        return Err((
            first,
            problem.help("if nothing was cut off or added, correct the `p` line".to_owned()),
        ));
    }
    // A variable without a name is called by its number, unless that is the name of another one.
    let taken: FxHashSet<_> = named
        .iter()
        .filter(|(variable, ..)| (1..=variables).contains(variable))
        .map(|&(_, name, _)| name)
        .collect();
    let by_number = |variable: usize| {
        let mut name = variable.to_string();
        while taken.contains(name.as_str()) {
            name.insert(0, '_');
        }
        (name, first)
    };
    let mut names: Vec<_> = (1..=variables).map(by_number).collect();
    for (variable, name, line) in named {
        variable
            .checked_sub(1)
            .and_then(|index| names.get_mut(index))
            .into_iter()
            .for_each(|own| *own = (name.into(), line));
    }
    names
        .iter()
        .for_each(|(name, line)| builder.add(Item::new(EntryKind::Option, name), &place.at(*line)));
    for (line, literals) in clauses {
        let formula = Formula::any(literals).print_in(builder.notation, &|atom| {
            Spelling::Option(&names[atom.index()].0)
        });
        let rule = Item::new(EntryKind::Rule, &builder.free_rule_id(None))
            .with(Key::Formula, formula.as_str());
        builder.add(rule, &place.at(line));
    }
    Ok(())
}
