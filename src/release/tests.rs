//! Tests the checklist, sign-offs and recording on projects in a temporary folder.

use std::collections::BTreeSet;
use std::fs;

use fastrand::Rng;
use tempfile::TempDir;

use super::{Candidate, NotRecorded, sign_off};
use crate::check::{Analysis, Control, Fault, Finding};
use crate::document::Document;
use crate::import::export;
use crate::model::{EntryId, EntryKind, Key, Level, Project, TaskId, edits};
use crate::queries::release::{Checklist, Outcome, ProofLog, Proving, fingerprints};
use crate::report::text::release;
use crate::support::testing::{self, DATE, enumeration, random, seeds};

const CAR: &str = "format = 1
option = [{ id = 'MEM' }, { id = 'POWER' }, { id = 'GRID' }, { id = 'HEAT' }, { id = 'EU' }, { id = 'US' }]
type = [{ id = 'eu', options = ['EU'] }, { id = 'us', options = ['US'] }]
rule = [
  { id = 'direct', formula = 'MEM -> POWER' },
  { id = 'linked', formula = 'POWER -> GRID' },
  { id = 'of-seats', formula = 'HEAT -> EU | US' },
]
[[node]]
id = 'car'
material = [{ id = 'body' }]
[[node]]
id = 'door'
parent = 'car'
exclusive = false
material = [{ id = 'switch', when = 'MEM' }, { id = 'lamp', when = 'US', types = ['us'] }]
[[node]]
id = 'seat'
parent = 'car'
exclusive = false
material = [{ id = 'mat', when = 'HEAT' }]
";

/// A project file in a folder of its own.
struct Site {
    folder: TempDir,
    proofs: ProofLog,
}

impl Site {
    fn with(text: &str) -> Self {
        let site = Self {
            folder: tempfile::tempdir().unwrap(),
            proofs: ProofLog::default(),
        };
        site.write(text);
        site
    }

    fn write(&self, text: &str) {
        fs::write(self.folder.path().join("car.toml"), text).unwrap();
    }

    fn with_candidate<T>(&self, work: impl FnOnce(&Candidate, &Control) -> T) -> T {
        let document = Document::open(&self.folder.path().join("car.toml")).unwrap();
        let candidate = Candidate {
            document: &document,
            analysis: &testing::analysis(document.project()),
            date: DATE,
            proofs: &self.proofs,
        };
        work(&candidate, &Control::with_jobs(1))
    }

    fn checklist(&self) -> Checklist {
        self.with_candidate(|it, control| it.checklist(Proving::Now, control).unwrap())
    }

    /// Returns the state of a task, with all that is said about it.
    fn state(&self, id: &str) -> String {
        let checklist = self.checklist();
        let result = checklist.task(id).unwrap();
        let details = release::details(&checklist.project, result, 9).into_iter();
        let details = details
            .map(|it| it.text())
            .filter(|it| !it.starts_with("Signed"));
        let gist = format!("{}: {}", result.state.name(), release::gist(result).text());
        [gist]
            .into_iter()
            .chain(details)
            .collect::<Vec<_>>()
            .join("; ")
    }

    fn sign(&self, id: &str) -> Result<(), String> {
        let checklist = self.checklist();
        self.with_candidate(|it, _| sign_off(it.document, &checklist, id, "Door team", None))
            .map_err(|problem| problem.to_string())
    }

    fn record(&self) -> bool {
        match self.with_candidate(|it, control| it.record(None, control)) {
            Ok(_) => true,
            Err(NotRecorded::Unfinished(_)) => false,
            Err(NotRecorded::Refused(problem)) => panic!("{problem}"),
            Err(NotRecorded::Undecided(why)) => panic!("{why}"),
        }
    }
}

/// Returns the car with further entries, which are given as the lines of inline tables.
fn car_with(entries: &str) -> String {
    CAR.replacen("[[node]]", &format!("{entries}\n[[node]]"), 1)
}

#[test]
fn the_task_for_errors_passes_just_if_enumeration_finds_none_on_any_day() {
    let mut states = BTreeSet::new();
    for seed in seeds(150) {
        let text = random::project_text(&mut Rng::with_seed(seed));
        let checklist = Site::with(&text).checklist();
        let project = &checklist.project;
        let days = random::DATES.map(|day| day.parse().unwrap());
        let days = days.into_iter().filter(|&day| day > DATE).chain([DATE]);
        let findings = days.flat_map(|day| enumeration::findings(project, day));
        let errors: BTreeSet<_> = findings
            .map(|finding| finding.fault)
            .filter(|fault| project.level(fault.kind()) == Level::Error)
            .collect();
        let Outcome::Errors(found) = &checklist.tasks[0].outcome else {
            panic!("the first task is that for errors");
        };
        if project.waivers.is_empty() {
            let faults: BTreeSet<_> = found.found.iter().map(|(_, it)| it.fault).collect();
            assert_eq!(faults, errors, "seed {seed}");
            states.extend(found.found.iter().map(|&(date, _)| date == DATE));
        }
    }
    assert_eq!(states.len(), 2, "errors must come up now and later");
}

#[test]
fn an_error_on_a_later_date_or_after_the_end_of_its_waiver_holds_the_release_up() {
    let later = "{ id = 'stop', formula = '!HEAT', valid_from = 2027-06-01 },\n{ id = 'direct'";
    let text = |waiver: &str| car_with(waiver).replace("{ id = 'direct'", later);
    let waiver = "waiver = [{ id = 'W', kind = 'unconstructible', ids = ['mat'], reason = 'r' }]";
    let site = Site::with(&text(""));
    assert!(
        site.state("no-errors")
            .starts_with("failed: 1 error from 2027-06-01 on")
    );
    assert!(!site.record());
    assert_eq!(site.folder.path().read_dir().unwrap().count(), 1);

    site.write(&text(&waiver.replace(" }", ", valid_until = 2027-09-01 }")));
    assert!(
        site.state("no-errors")
            .starts_with("failed: 1 error from 2027-09-01 on")
    );
    // The waiver has nothing to waive yet, and is in use all the same.
    site.write(&text(waiver));
    assert!(site.record());
    site.write(&car_with(waiver));
    assert!(
        site.state("waivers-in-use")
            .starts_with("failed: 1 expired or unused")
    );
}

#[test]
fn a_project_without_vehicles_is_not_released_even_if_no_error_is_listed() {
    let off = "check = [{ id = 'void-type', level = 'off' }]";
    let site = Site::with(&car_with(off).replace("MEM -> POWER", "false"));
    assert!(site.state("no-errors").starts_with("passed"));
    assert!(
        site.state("has-vehicles")
            .starts_with("failed: none on 2027-01-01")
    );
    assert!(!site.record());
}

#[test]
fn a_task_is_held_to_its_node_types_and_dates() {
    let tasks = "task = [
        { id = 'door', kind = 'no-errors', node = 'door' },
        { id = 'seat', kind = 'no-errors', node = 'seat' },
        { id = 'eu', kind = 'no-errors', types = ['eu'] },
        { id = 'soon', kind = 'no-errors', valid_until = 2027-06-01 },
        { id = 'past', kind = 'no-errors', valid_until = 2026-06-01 },
        { id = 'gaps', kind = 'no-unchecked-nodes', node = 'door' },
    ]";
    let never = "{ id = 'lamp', when = 'EU', valid_from = 2027-06-01,";
    let site = Site::with(&car_with(tasks).replace("{ id = 'lamp', when = 'US',", never));
    let states = ["door", "seat", "eu", "soon", "past"].map(|id| site.state(id)[..6].to_owned());
    assert_eq!(states, ["failed", "passed", "passed", "passed", "failed"]);
    assert_eq!(site.state("gaps"), "failed: 1 node; door");
}

#[test]
fn a_sign_off_goes_stale_by_what_it_read_and_by_nothing_else() {
    let text = car_with("task = [{ id = 'ok', kind = 'sign-off', node = 'door', types = ['eu'] }]");
    let site = Site::with(&text);
    assert_eq!(site.state("ok"), "open: not signed off yet");
    site.sign("ok").unwrap();
    let permit = "{ id = 'p', kind = 'constructibility', option = 'MEM', formula = 'true', types = ['us'] },";
    for (old, new, change) in [
        ("when = 'MEM'", "when = '!MEM'", "changed: material switch"),
        (
            "when = 'MEM'",
            "when = 'MEM', quantity = 2",
            "changed: material switch",
        ),
        (
            "{ id = 'switch', when = 'MEM' },",
            "",
            "removed: material switch",
        ),
        (
            "{ id = 'body' }",
            "{ id = 'body', when = 'EU' }",
            "changed: material body",
        ),
        (
            "MEM -> POWER",
            "MEM -> MEM",
            "no longer concerns it: rule linked",
        ),
        ("MEM -> POWER", "MEM <-> POWER", "changed: rule direct"),
        ("POWER -> GRID", "!POWER", "changed: rule linked"),
        ("HEAT -> EU | US", "HEAT & !GRID", "added: rule of-seats"),
        ("rule = [", &format!("rule = [{permit}"), "added: rule p"),
        (
            "options = ['EU']",
            "options = ['EU'], excludes = ['MEM']",
            "changed: option MEM",
        ),
        (
            "'sign-off',",
            "'sign-off', name = 'Crash test',",
            "changed: task ok",
        ),
        (
            "options = ['US']",
            "options = ['US', 'MEM']",
            "changed: option MEM",
        ),
        (
            "options = ['EU']",
            "options = ['EU'], excludes = ['HEAT']",
            "",
        ),
        ("when = 'HEAT'", "when = '!HEAT'", ""),
        ("HEAT -> EU | US", "HEAT -> EU", ""),
        ("when = 'US'", "when = 'US & HEAT'", ""),
        ("when = 'MEM'", "when = '( MEM )', note = 'ECR 1'", ""),
        (
            "id = 'direct',",
            "id = 'direct', name = 'Memory needs power',",
            "",
        ),
        ("\n", " # A comment\r\n", ""),
    ] {
        assert!(text.contains(old));
        site.write(&text.replace(old, new));
        let state = site.state("ok");
        match change {
            "" => assert_eq!(state, "passed: by Door team", "{new}"),
            _ => assert!(
                state.starts_with("stale") && state.contains(change),
                "{new}: {state}"
            ),
        }
    }
}

#[test]
fn a_rule_that_names_a_type_determining_option_of_the_node_bears_on_it() {
    let text = car_with("task = [{ id = 'ok', kind = 'sign-off', node = 'door' }]");
    let site = Site::with(&text);
    site.sign("ok").unwrap();
    site.write(&text.replace("HEAT -> EU | US", "US -> HEAT & !HEAT"));
    assert_eq!(
        site.state("ok"),
        "stale: 1 change since; changed: rule of-seats"
    );
}

#[test]
fn orders_are_held_to_the_types_and_dates_of_their_task() {
    let entries = "orders = ['o.csv']
    task = [
        { id = 'year', kind = 'orders-buildable', valid_until = 2028-01-01 },
        { id = 'eu', kind = 'orders-buildable', types = ['eu'] },
    ]";
    let rules = "rule = [{ id = 'end', formula = '!HEAT', valid_from = 2027-06-01 },
        { id = 'only-us', formula = 'MEM -> US' },";
    let site = Site::with(&car_with(entries).replace("rule = [", rules));
    fs::write(
        site.folder.path().join("o.csv"),
        "order,options\nA,HEAT\nB,MEM\n",
    )
    .unwrap();
    assert_eq!(site.state("orders-buildable"), "passed: 2 orders");
    assert!(
        site.state("year")
            .starts_with("failed: 1 of 2 cannot be built; order A")
    );
    assert!(
        site.state("eu")
            .starts_with("failed: 1 of 2 cannot be built; order B")
    );
}

/// Returns the sets of parts that vehicles get at and below the task's node, for each type.
fn what_vehicles_get(project: &Project, task: TaskId) -> BTreeSet<(String, Vec<String>)> {
    let below = project.with_contents(project[task].node.unwrap().into());
    let mut outcomes = BTreeSet::new();
    for &product_type in project.product_types() {
        let world = enumeration::World {
            project,
            product_type,
            date: DATE,
        };
        for vehicle in world.vehicles() {
            let parts = world.parts_list(&vehicle).into_iter().map(EntryId::from);
            let parts = parts.filter(|id| below.contains(id));
            let mut codes: Vec<_> = parts.map(|id| project.code(id).to_owned()).collect();
            codes.sort();
            outcomes.insert((project.code(product_type).to_owned(), codes));
        }
    }
    outcomes
}

#[test]
fn while_a_sign_off_holds_the_vehicles_of_each_live_type_get_the_same_parts_at_its_node() {
    let (mut held, mut stale) = (0, 0);
    for seed in seeds(250) {
        let mut rng = Rng::with_seed(seed);
        let project = testing::project(&random::project_text(&mut rng));
        let Some(&node) = rng.choice(project.nodes.ids()) else {
            continue;
        };
        let task = format!(
            "[[task]]\nid = 'ok'\nkind = 'sign-off'\nnode = '{}'\n",
            project.code(node)
        );
        let before = testing::project(&(export::text(&project) + &task));
        let task = before.tasks.ids()[0];
        for _ in 0..4 {
            let after = before.after(&random::edit(&mut rng, &before));
            if !after.tasks.contains(task)
                || fingerprints(&before, task) != fingerprints(&after, task)
            {
                stale += 1;
                continue;
            }
            held += 1;
            // A type that a distant rule makes void is a finding of its own.
            let [mut old, mut new] = [&before, &after].map(|it| what_vehicles_get(it, task));
            let types = |all: &BTreeSet<(String, _)>| all.iter().map(|it| it.0.clone()).collect();
            let [old_types, new_types]: [BTreeSet<String>; 2] = [&old, &new].map(types);
            old.retain(|(code, _)| new_types.contains(code));
            new.retain(|(code, _)| old_types.contains(code));
            assert_eq!(old, new, "seed {seed}");
        }
    }
    assert!(held > 100 && stale > 100, "{held} {stale}");
}

#[test]
fn subtasks_waits_and_alternatives_decide_together() {
    let text = car_with(
        "task = [
        { id = 'errors', kind = 'alternatives', subtasks = ['no-errors', 'known'] },
        { id = 'known', subtasks = ['nothing-new', 'accepted'] },
        { id = 'nothing-new', kind = 'no-new-errors' },
        { id = 'accepted', kind = 'sign-off', waits_for = ['nothing-new'] },
        { id = 'final', subtasks = ['proof'], waits_for = ['errors'] },
        { id = 'proof', kind = 'proved' },
    ]",
    );
    let with_error = text.replace("when = 'HEAT'", "when = 'EU & US'");
    let site = Site::with(&with_error);
    assert!(site.state("errors").starts_with("failed"));
    assert_eq!(site.state("proof"), "open: waits for errors");
    assert_eq!(
        site.sign("accepted").unwrap_err(),
        "`accepted` waits for `nothing-new`"
    );
    assert!(site.sign("no-errors").unwrap_err().contains("no sign-off"));
    assert!(!site.record());

    // A waiver gets the error into the first release, and it then counts as new once it is listed.
    let waiver = "waiver = [{ id = 'W', kind = 'unconstructible', ids = ['mat'], reason = 'r' }]\n";
    site.write(&with_error.replace("task = [", &format!("{waiver}task = [")));
    assert!(site.record());
    site.write(&with_error);
    assert!(
        site.state("nothing-new")
            .starts_with("failed: since release 1, 1 error")
    );

    // Without the standard task, the error is released as it is, and is known from then on.
    let lenient = "task = [{ id = 'no-errors', kind = 'no-errors', node = 'door' },";
    site.write(&with_error.replace("task = [", lenient));
    assert!(site.record());
    site.write(&with_error);
    assert!(site.state("errors").starts_with("open"));
    site.sign("accepted").unwrap();
    assert_eq!(site.state("proof"), "passed: on 2027-01-01");
    assert!(site.record());
    site.write(&with_error.replace("when = 'MEM'", "when = 'false'"));
    assert_eq!(
        site.state("nothing-new"),
        "failed: since release 3, 1 error; unconstructible switch"
    );
}

#[test]
fn a_process_that_can_never_be_finished_is_refused_in_a_file_and_as_an_edit() {
    let signed = |id: &str, more: &str| format!("{{ id = '{id}', kind = 'sign-off', {more} }}");
    for (tasks, message) in [
        (
            vec![
                signed("a", "waits_for = ['b']"),
                signed("b", "waits_for = ['a']"),
            ],
            "can never be finished: `a` waits for `b`, which waits for `a`",
        ),
        (
            vec![
                "{ id = 'a', subtasks = ['b'] }".into(),
                signed("b", "waits_for = ['a']"),
            ],
            "`a` needs its subtask `b`, which waits for `a`",
        ),
        (
            vec!["{ id = 'a', subtasks = ['no-errors'], waits_for = ['no-errors'] }".into()],
            "`no-errors` waits for `no-errors`",
        ),
        (
            vec!["{ id = 'a', kind = 'alternatives' }".into()],
            "no alternative can ever pass",
        ),
        (
            vec![signed("a", "waits_for = ['no-error']")],
            "unknown task `no-error`",
        ),
        (vec![signed("no-errors", "note = ''")], "is a standard task"),
        (vec![signed("a", "types = []")], "would look at no vehicle"),
        (
            vec!["{ id = 'a', kind = 'proved', node = 'door' }".into()],
            "has no `node`",
        ),
    ] {
        let text = car_with(&format!("task = [{}]", tasks.join(", ")));
        let error = Document::from_text("car.toml", &text)
            .err()
            .unwrap()
            .first();
        assert!(error.contains(message), "{error}");
    }

    let tasks = [signed("a", "waits_for = ['b']"), signed("b", "note = ''")].join(", ");
    let project = testing::project(&car_with(&format!("task = [{tasks}]")));
    let waits = Key::WaitsFor;
    let keys = [(waits, EntryKind::Task.shape(waits).parse("a").unwrap())];
    let refusal = edits::set_keys(&project, testing::id(&project, "b"), &keys).unwrap_err();
    assert!(refusal.message.contains("can never be finished"));
}

#[test]
fn a_proof_lasts_through_a_note_and_comes_back_with_an_undo() {
    let (project, proofs) = (testing::project(CAR), ProofLog::default());
    let control = Control::with_jobs(1);
    proofs
        .prove(&testing::analysis(&project), &control)
        .unwrap();
    let edited = |key, text: &str| {
        let keys = [(key, Some(text.into()))];
        project.after(&edits::set_keys(&project, testing::id(&project, "mat"), &keys).unwrap())
    };
    let verdict = |project| proofs.verdict(&testing::analysis(project));
    let (noted, changed) = (edited(Key::Note, "ECR 1"), edited(Key::When, "!HEAT"));
    assert_eq!(verdict(&noted), Some(true));
    assert_eq!(verdict(&changed), None);
    assert_eq!(proofs.changes_since_last(&changed)[0].code, "mat");
    assert_eq!(verdict(&project), Some(true));

    let mut wrong: Analysis = testing::analysis(&project);
    wrong.findings.push(Finding {
        fault: Fault::Orphan(project.materials.ids()[1]),
        types: wrong.vehicles.live_types().clone(),
    });
    assert_eq!(proofs.verdict(&wrong), None);
    assert!(proofs.prove(&wrong, &control).is_err());
    assert_eq!(proofs.verdict(&wrong), Some(false));
}
