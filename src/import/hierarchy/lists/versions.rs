//! Finds which spellings of an assembly's list say the same.
//!
//! Two spellings are the same if they have the same rows, in any order, and each sub-assembly in them has
//! the same list too. So the parts are compared from the bottom up.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Bom, Row};
use crate::import::Topic;
use crate::import::builder::ImportBuilder;
use crate::model::{EntryKind, Item, Key, Problem, Value, contains_itself};

/// The different lists of each assembly. As a rule there is just one.
#[derive(Default)]
pub struct Lists<'a> {
    /// For each part number, the rows of each version of its list.
    pub versions: FxHashMap<&'a str, Vec<Vec<usize>>>,
    /// The version that a row's assembly has, unless that is the first.
    version_at: FxHashMap<usize, usize>,
}

/// All that a row says about what is built, without its words for people.
type Contents = Vec<Option<String>>;

impl Lists<'_> {
    pub fn version_at(&self, row: usize) -> usize {
        self.version_at.get(&row).copied().unwrap_or(0)
    }

    fn contents(&self, bom: &Bom, index: usize) -> Contents {
        let Row { source, folder, .. } = &bom.rows[index];
        let keys =
            Item::keys(EntryKind::Material).filter(|key| ![Key::Name, Key::Note].contains(key));
        let own = keys.map(|key| {
            let value = source.material.as_ref()?.get(key)?;
            Some(match value {
                Value::Number(number) => number.normalize().to_string(),
                other => other.to_string(),
            })
        });
        let place = [
            Some(source.node.id()),
            folder.map(|folder| bom.rows[folder].source.node.id()),
        ];
        own.chain(place.map(|id| id.map(String::from)))
            .chain([Some(self.version_at(index).to_string())])
            .collect()
    }
}

/// `None` if a list contains itself, which is then reported.
pub(super) fn distinct_lists<'a>(bom: &'a Bom, builder: &mut ImportBuilder) -> Option<Lists<'a>> {
    let mut spellings: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (index, spelling) in bom.spellings.iter().enumerate() {
        spellings.entry(&spelling.part).or_default().push(index);
    }
    let mut uses: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (index, part) in bom
        .rows
        .iter()
        .enumerate()
        .filter_map(|(index, row)| Some((index, row.part()?)))
    {
        uses.entry(part).or_default().push(index);
    }
    let order = bottom_up(bom, &spellings)
        .map_err(|(row, problem)| builder.fail(&bom.rows[row].source.place, problem))
        .ok()?;
    let mut lists = Lists::default();
    for part in order {
        let uses = uses.get(part).map_or(&[][..], Vec::as_slice);
        compare(bom, (part, &spellings[part], uses), &mut lists, builder);
    }
    Some(lists)
}

/// Sorts the spellings of one part into versions, and tells each use which one it has.
fn compare<'a>(
    bom: &Bom,
    (part, spellings, uses): (&'a str, &[usize], &[usize]),
    lists: &mut Lists<'a>,
    builder: &mut ImportBuilder,
) {
    let mut versions: Vec<Vec<usize>> = Vec::new();
    let mut known: FxHashMap<Vec<Contents>, usize> = FxHashMap::default();
    let mut users: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for &row in uses {
        let in_same_table = || {
            spellings
                .iter()
                .copied()
                .find(|&index| bom.spellings[index].table == bom.rows[row].table)
        };
        users
            .entry(
                bom.rows[row]
                    .spelling
                    .or_else(in_same_table)
                    .unwrap_or(spellings[0]),
            )
            .or_default()
            .push(row);
    }
    let place = |rows: &[usize]| bom.rows[rows[0]].source.place.describe(None);
    for &index in spellings {
        let rows = without_repeats(bom, &bom.spellings[index].rows, uses.len(), lists, builder);
        let mut contents: Vec<_> = rows.iter().map(|&row| lists.contents(bom, row)).collect();
        contents.sort_unstable();
        let users = users.remove(&index).unwrap_or_default();
        let version = match known.get(&contents) {
            Some(&version) => version,
            // No row is there to have this list instead of the first, so it can only go on with that.
            None if users.is_empty() && !versions.is_empty() => {
                let text = format!(
                    "{part} has parts from {} and from {}; they were joined into one list",
                    place(&versions[0]),
                    place(&rows)
                );
                builder.note(Topic::Doubt, text);
                let first: FxHashSet<_> = versions[0]
                    .iter()
                    .map(|&row| lists.contents(bom, row))
                    .collect();
                versions[0].extend(
                    rows.into_iter()
                        .filter(|&row| !first.contains(&lists.contents(bom, row))),
                );
                0
            }
            None => {
                known.insert(contents, versions.len());
                versions.push(rows);
                versions.len() - 1
            }
        };
        lists.version_at.extend(
            users
                .into_iter()
                .filter(|_| version > 0)
                .map(|row| (row, version)),
        );
    }
    if versions.len() > 1 {
        let text = format!(
            "{part} has {} different parts lists, from {}. Each use keeps its own, as a phantom such as `{}`",
            versions.len(),
            versions
                .iter()
                .take(3)
                .map(|rows| place(rows))
                .collect::<Vec<_>>()
                .join(" and from "),
            version_name(part, 1),
        );
        builder.note(Topic::Doubt, text);
    }
    lists.versions.insert(part, versions);
}

/// The part number of the phantom that carries one of several lists of a part.
pub fn version_name(part: &str, version: usize) -> String {
    format!("{part} (list {})", version + 1)
}

/// A table of parents that was made from an indented one has a shared list once for each use. Any other
/// rows that say the same add up.
fn without_repeats(
    bom: &Bom,
    rows: &[usize],
    uses: usize,
    lists: &Lists,
    builder: &mut ImportBuilder,
) -> Vec<usize> {
    let mut counts: FxHashMap<Contents, usize> = FxHashMap::default();
    let (mut firsts, mut repeats) = (Vec::new(), Vec::new());
    for &row in rows {
        let count = counts.entry(lists.contents(bom, row)).or_default();
        *count += 1;
        if *count == 1 {
            &mut firsts
        } else {
            &mut repeats
        }
        .push(row);
    }
    let Some(&repeat) = repeats
        .iter()
        .find(|&&row| bom.rows[row].source.material.is_some())
    else {
        return rows.to_vec();
    };
    let (place, part) = (
        bom.rows[repeat].source.place.describe(None),
        bom.rows[repeat].part().unwrap_or_default(),
    );
    let is_named = bom.rows[repeat].source.node.get(Key::Parent).is_some()
        && bom.rows[repeat].source.level.is_none();
    if is_named && uses > 1 && counts.values().all(|&count| count == uses) {
        let text = "the list stands once for each use of its assembly, and was read once";
        builder.note(Topic::Doubt, format!("{place}: {text}"));
        return firsts;
    }
    builder.note(Topic::Doubt, format!("{place}: {part} stands in this list again with the same values, and the quantities were added"));
    rows.to_vec()
}

/// The parts that have lists, each after those in its lists. It fails with a row that closes a cycle.
fn bottom_up<'a>(
    bom: &'a Bom,
    spellings: &FxHashMap<&'a str, Vec<usize>>,
) -> Result<Vec<&'a str>, (usize, Problem)> {
    let rows_of = |part: &str| -> Vec<usize> {
        spellings[part]
            .iter()
            .flat_map(|&index| &bom.spellings[index].rows)
            .rev()
            .copied()
            .collect()
    };
    // A part is `false` here while it is on the path, and `true` once all below it is in the order.
    let mut is_done: FxHashMap<&str, bool> = FxHashMap::default();
    let mut order = Vec::new();
    for start in bom.spellings.iter().map(|spelling| spelling.part.as_str()) {
        if is_done.contains_key(start) {
            continue;
        }
        is_done.insert(start, false);
        let mut path = vec![(start, rows_of(start))];
        while let Some((part, rows)) = path.last_mut() {
            let Some(row) = rows.pop() else {
                is_done.insert(part, true);
                order.push(*part);
                path.pop();
                continue;
            };
            let Some(child) = bom.rows[row]
                .part()
                .filter(|child| spellings.contains_key(child))
            else {
                continue;
            };
            match is_done.get(child) {
                Some(true) => {}
                Some(false) => {
                    let between = path
                        .iter()
                        .map(|&(part, _)| part)
                        .skip_while(|&part| part != child)
                        .skip(1);
                    return Err((
                        row,
                        Problem::new(contains_itself(child, between)).at(Key::Part),
                    ));
                }
                None => {
                    is_done.insert(child, false);
                    path.push((child, rows_of(child)));
                }
            }
        }
    }
    Ok(order)
}
