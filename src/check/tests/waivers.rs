//! Tests how waivers and levels take findings of the sample door off the list.

use crate::check::findings::filtered::FilteredFindings;
use crate::check::findings::waiver_matching::WhyUnused;
use crate::model::Level;
use crate::support::testing::{self, DOOR};

fn filtered(extra: &str) -> FilteredFindings {
    FilteredFindings::of(
        &testing::analysis(&testing::project(&format!("{DOOR}\n{extra}"))),
        None,
    )
}

fn waiver(keys: &str) -> FilteredFindings {
    filtered(&format!("[[waiver]]\nid = 'W1'\nreason = 'known'\n{keys}"))
}

#[test]
fn a_waiver_takes_just_its_finding_off_the_list() {
    let all = filtered("").listed.len();
    for keys in [
        "kind = 'orphan'\nids = ['424']",
        "kind = 'overlap'\nids = ['170', '172', '171']\nvalid_until = 2027-01-02",
    ] {
        let filtered = waiver(keys);
        assert_eq!(
            (
                filtered.listed.len(),
                filtered.waived.len(),
                filtered.unused_waivers.len()
            ),
            (all - 1, 1, 0)
        );
    }
}

#[test]
fn a_waiver_that_does_not_apply_is_reported_and_hides_nothing() {
    for (keys, why) in [
        ("kind = 'orphan'\nids = ['423']", WhyUnused::NoSuchFinding),
        (
            "kind = 'orphan'\nids = ['long gone']",
            WhyUnused::NoSuchFinding,
        ),
        (
            "kind = 'orphan'\nids = ['424']\nvalid_until = 2027-01-01",
            WhyUnused::Expired,
        ),
        (
            "kind = 'orphan'\nids = ['424']\ntypes = ['EU-LH']",
            WhyUnused::Outgrown,
        ),
    ] {
        let filtered = waiver(keys);
        assert!(filtered.waived.is_empty(), "{keys}");
        assert_eq!(
            filtered
                .unused_waivers
                .iter()
                .map(|&(_, idle)| idle)
                .collect::<Vec<_>>(),
            [why]
        );
    }
}

#[test]
fn a_project_sets_its_own_levels() {
    let usual = filtered("");
    let own = filtered(
        "[[check]]\nid = 'orphan'\nlevel = 'warning'\n[[check]]\nid = 'dead-step'\nlevel = 'off'",
    );
    assert_eq!(own.count(Level::Warning), usual.count(Level::Warning) + 3);
    assert_eq!(own.count(Level::Error), usual.count(Level::Error) - 5);
    assert_eq!(own.turned_off, 2);
}
