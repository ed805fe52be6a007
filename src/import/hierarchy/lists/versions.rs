//! Finds which occurrences of an assembly's list say the same, and so are one version of it.
//!
//! Two occurrences are the same if they have the same rows, in any order, and each sub-assembly in
//! them has the same version too. So the assemblies are compared from the bottom up. This is the
//! second step of reading tables as parts lists.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::bom::{BomRow, SourceBom};
use crate::import::builder::{ImportBuilder, RepeatedRow, Topic};
use crate::import::hierarchy::part_row::RowError;
use crate::model::{EntryKind, Item, Key, Problem, Value, contains_itself};

/// The different lists of each assembly. As a rule there is just one.
#[derive(Default)]
pub struct ListVersions<'a> {
    /// For each assembly's part number, the rows of each version of its list.
    pub by_part: FxHashMap<&'a str, Vec<Vec<usize>>>,
    /// For a row that uses an assembly, the version that it has, unless that is the first.
    version_by_row: FxHashMap<usize, usize>,
}

/// All that a row says about what is built, for comparing rows. Names and notes are not in it.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
struct RowContents<'a> {
    /// The text of each key of the material.
    material: Vec<Option<String>>,
    position: &'a str,
    folder_position: Option<&'a str>,
    /// The version of the list that the row's part has.
    version: usize,
}

/// For each part number, the indices of its occurrences or of the rows that use it.
type IndicesByPart<'a> = FxHashMap<&'a str, Vec<usize>>;

impl<'a> ListVersions<'a> {
    /// Returns the version of the list that the part in this row has, counted from 0.
    pub fn version_at(&self, row: usize) -> usize {
        self.version_by_row.get(&row).copied().unwrap_or(0)
    }

    /// Returns the contents of a row. The versions of its own part must have been found already.
    fn contents(&self, bom: &'a SourceBom, row: usize) -> RowContents<'a> {
        let BomRow { source, folder, .. } = &bom.rows[row];
        let text_of = |key| match source.material.as_ref()?.get(key)? {
            Value::Number(number) => Some(number.normalize().to_string()),
            other => Some(other.to_string()),
        };
        let keys =
            Item::keys(EntryKind::Material).filter(|key| !matches!(key, Key::Name | Key::Note));
        RowContents {
            material: keys.map(text_of).collect(),
            position: source.node.id(),
            folder_position: folder.map(|folder| bom.rows[folder].source.node.id()),
            version: self.version_at(row),
        }
    }

    /// Sorts the occurrences of one assembly into versions, and stores which version each of the
    /// rows in `uses` has.
    fn add_assembly(
        &mut self,
        bom: &'a SourceBom,
        part: &'a str,
        occurrences: &[usize],
        uses: &[usize],
        builder: &mut ImportBuilder,
    ) {
        let mut users_by_occurrence = users_by_occurrence(bom, occurrences, uses);
        let location = |rows: &[usize]| bom.rows[rows[0]].source.location.describe();
        let mut versions: Vec<Vec<usize>> = Vec::new();
        let mut version_by_contents: FxHashMap<Vec<RowContents>, usize> = FxHashMap::default();
        for &occurrence in occurrences {
            let rows =
                self.without_repeats(bom, &bom.occurrences[occurrence].rows, uses.len(), builder);
            let mut contents: Vec<_> = rows.iter().map(|&row| self.contents(bom, row)).collect();
            contents.sort_unstable();
            let users = users_by_occurrence.remove(&occurrence).unwrap_or_default();
            let version = if let Some(&version) = version_by_contents.get(&contents) {
                version
            } else if users.is_empty() && !versions.is_empty() {
                // No row would have this list in place of the first, so it can only continue that.
                let text = format!(
                    "{part} has parts from {} and from {}; they were joined into one list",
                    location(&versions[0]),
                    location(&rows)
                );
                builder.note(Topic::Doubt, text);
                self.join(bom, &mut versions[0], rows);
                0
            } else {
                version_by_contents.insert(contents, versions.len());
                versions.push(rows);
                versions.len() - 1
            };
            self.record_repeats(bom, &versions[version], occurrence, builder);
            if version > 0 {
                self.version_by_row
                    .extend(users.into_iter().map(|row| (row, version)));
            }
        }
        if versions.len() > 1 {
            let locations: Vec<String> =
                versions.iter().take(3).map(|rows| location(rows)).collect();
            let text = format!(
                "{part} has {} different parts lists, from {}. Each use keeps its own, as a phantom such as `{}`",
                versions.len(),
                locations.join(" and from "),
                phantom_part(part, 1),
            );
            builder.note(Topic::Doubt, text);
        }
        self.by_part.insert(part, versions);
    }

    /// Tells the builder which row of `list` stands for each row of the occurrence that is not in
    /// it, so that an edit can be written back to all of them.
    fn record_repeats(
        &self,
        bom: &'a SourceBom,
        list: &[usize],
        occurrence: usize,
        builder: &mut ImportBuilder,
    ) {
        let rows = &bom.occurrences[occurrence].rows;
        if rows == list {
            return;
        }
        let mut originals: FxHashMap<RowContents, VecDeque<usize>> = FxHashMap::default();
        for &row in list {
            let alike = originals.entry(self.contents(bom, row)).or_default();
            alike.push_back(row);
        }
        for &row in rows {
            // Rows of one list that say the same are paired in their order.
            if let Some(alike) = originals.get_mut(&self.contents(bom, row))
                && let Some(original) = alike.pop_front()
            {
                alike.push_back(original);
                if original != row {
                    let [original, repeat] = [original, row].map(|row| &bom.rows[row].source);
                    let repeat = RepeatedRow::new(&original.location, &repeat.location);
                    builder.repeats.push(repeat);
                }
            }
        }
    }

    /// Appends to a list those of the rows that say something that it does not have yet.
    fn join(&self, bom: &'a SourceBom, list: &mut Vec<usize>, rows: Vec<usize>) {
        let present: FxHashSet<_> = list.iter().map(|&row| self.contents(bom, row)).collect();
        list.extend(
            rows.into_iter()
                .filter(|&row| !present.contains(&self.contents(bom, row))),
        );
    }

    /// Returns the rows of one occurrence, each only once if they all stand there once for each use
    /// of the assembly. A table of parents that was made from an indented one looks so. Any other
    /// rows that say the same are all kept, so their quantities add up.
    fn without_repeats(
        &self,
        bom: &'a SourceBom,
        rows: &[usize],
        use_count: usize,
        builder: &mut ImportBuilder,
    ) -> Vec<usize> {
        let mut counts: FxHashMap<RowContents, usize> = FxHashMap::default();
        let mut distinct = Vec::new();
        let mut first_repeat = None;
        for &row in rows {
            let count = counts.entry(self.contents(bom, row)).or_default();
            *count += 1;
            let source = &bom.rows[row].source;
            if *count == 1 {
                distinct.push(row);
            } else if source.material.is_some() {
                first_repeat.get_or_insert(source);
            }
        }
        let Some(repeat) = first_repeat else {
            return rows.to_vec();
        };
        let location = repeat.location.describe();
        let is_table_of_parents = repeat.parent().is_some() && repeat.level.is_none();
        if is_table_of_parents && use_count > 1 && counts.values().all(|&count| count == use_count)
        {
            let text = "the list stands once for each use of its assembly, and was read once";
            builder.note(Topic::Doubt, format!("{location}: {text}"));
            return distinct;
        }
        let part = repeat.part().unwrap_or_default();
        let text = "stands in this list again with the same values, and the quantities were added";
        builder.note(Topic::Doubt, format!("{location}: {part} {text}"));
        rows.to_vec()
    }
}

/// Finds the versions of all lists in the BOM. Fails if a list contains its own assembly.
pub fn find_versions<'a>(
    bom: &'a SourceBom,
    builder: &mut ImportBuilder,
) -> Result<ListVersions<'a>, RowError> {
    let mut occurrences = IndicesByPart::default();
    for (index, part) in bom.assemblies().enumerate() {
        occurrences.entry(part).or_default().push(index);
    }
    let mut uses = IndicesByPart::default();
    for (index, row) in bom.rows.iter().enumerate() {
        if let Some(part) = row.part() {
            uses.entry(part).or_default().push(index);
        }
    }
    let mut versions = ListVersions::default();
    for part in assemblies_bottom_up(bom, &occurrences)? {
        let uses = uses.get(part).map_or(&[][..], Vec::as_slice);
        versions.add_assembly(bom, part, &occurrences[part], uses, builder);
    }
    Ok(versions)
}

/// Returns the part number of the phantom that carries one of several versions of a part's list. A
/// phantom is an assembly that only passes its parts on, and is not counted itself.
pub fn phantom_part(part: &str, version: usize) -> String {
    format!("{part} (list {})", version + 1)
}

/// Sorts the rows that use an assembly by the occurrence that each means: the one right below it,
/// or else the first in its table, or else the first of all.
fn users_by_occurrence(
    bom: &SourceBom,
    occurrences: &[usize],
    uses: &[usize],
) -> FxHashMap<usize, Vec<usize>> {
    let mut users: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for &index in uses {
        let row = &bom.rows[index];
        let is_in_same_table = |&occurrence: &usize| bom.occurrences[occurrence].table == row.table;
        let occurrence = row
            .list_below
            .or_else(|| occurrences.iter().copied().find(is_in_same_table))
            .unwrap_or(occurrences[0]);
        users.entry(occurrence).or_default().push(index);
    }
    users
}

/// How far the depth-first search has got with an assembly.
enum AssemblyVisit {
    /// The search is somewhere within its list.
    OnPath,
    /// It and all assemblies below it are in the order.
    Done,
}

/// Returns the assemblies, each after those in its lists. Fails at a row that closes a cycle.
fn assemblies_bottom_up<'a>(
    bom: &'a SourceBom,
    occurrences: &IndicesByPart<'a>,
) -> Result<Vec<&'a str>, RowError> {
    let rows_of = |part: &str| {
        occurrences[part]
            .iter()
            .flat_map(|&occurrence| &bom.occurrences[occurrence].rows)
    };
    let mut visits: FxHashMap<&str, AssemblyVisit> = FxHashMap::default();
    let mut order = Vec::new();
    for start in bom.assemblies() {
        if visits.contains_key(start) {
            continue;
        }
        visits.insert(start, AssemblyVisit::OnPath);
        // Each assembly on the path, with the rows that are still to be looked at. This is no
        // recursion, because the sources decide how deep it gets.
        let mut path = vec![(start, rows_of(start))];
        while let Some((part, rows)) = path.last_mut() {
            let Some(&row) = rows.next() else {
                visits.insert(part, AssemblyVisit::Done);
                order.push(*part);
                path.pop();
                continue;
            };
            let Some(child) = bom.rows[row]
                .part()
                .filter(|child| occurrences.contains_key(child))
            else {
                continue;
            };
            match visits.get(child) {
                Some(AssemblyVisit::Done) => {}
                Some(AssemblyVisit::OnPath) => {
                    let parts_on_path = path.iter().map(|&(part, _)| part);
                    let between = parts_on_path.skip_while(|&part| part != child).skip(1);
                    let problem = Problem::new(contains_itself(child, between)).at(Key::Part);
                    return Err(RowError { row, problem });
                }
                None => {
                    visits.insert(child, AssemblyVisit::OnPath);
                    path.push((child, rows_of(child)));
                }
            }
        }
    }
    Ok(order)
}
