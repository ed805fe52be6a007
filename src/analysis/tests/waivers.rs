use crate::analysis::{Idle, Standing};
use crate::model::Level;
use crate::testing::{self, DOOR};

fn standing(extra: &str) -> Standing {
    Standing::of(
        &testing::analysis(&testing::project(&format!("{DOOR}\n{extra}"))),
        None,
    )
}

fn waiver(keys: &str) -> Standing {
    standing(&format!("[[waiver]]\nid = 'W1'\nreason = 'known'\n{keys}"))
}

#[test]
fn a_waiver_takes_just_its_finding_off_the_list() {
    let all = standing("").listed.len();
    for keys in [
        "kind = 'orphan'\nids = ['424']",
        "kind = 'overlap'\nids = ['170', '172', '171']\nvalid_until = 2027-01-02",
    ] {
        let standing = waiver(keys);
        assert_eq!(
            (
                standing.listed.len(),
                standing.waived.len(),
                standing.idle_waivers.len()
            ),
            (all - 1, 1, 0)
        );
    }
}

#[test]
fn a_waiver_that_does_not_apply_is_reported_and_hides_nothing() {
    for (keys, why) in [
        ("kind = 'orphan'\nids = ['423']", Idle::NoSuchFinding),
        ("kind = 'orphan'\nids = ['long gone']", Idle::NoSuchFinding),
        (
            "kind = 'orphan'\nids = ['424']\nvalid_until = 2027-01-01",
            Idle::Expired,
        ),
        (
            "kind = 'orphan'\nids = ['424']\ntypes = ['EU-LH']",
            Idle::Outgrown,
        ),
    ] {
        let standing = waiver(keys);
        assert!(standing.waived.is_empty(), "{keys}");
        assert_eq!(
            standing
                .idle_waivers
                .iter()
                .map(|&(_, idle)| idle)
                .collect::<Vec<_>>(),
            [why]
        );
    }
}

#[test]
fn a_project_sets_its_own_levels() {
    let usual = standing("");
    let own = standing(
        "[[check]]\nid = 'orphan'\nlevel = 'warning'\n[[check]]\nid = 'dead-step'\nlevel = 'off'",
    );
    assert_eq!(own.count(Level::Warning), usual.count(Level::Warning) + 3);
    assert_eq!(own.count(Level::Error), usual.count(Level::Error) - 5);
    assert_eq!(own.turned_off, 2);
}
