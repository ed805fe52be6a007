//! Compares test vehicles and their lower bound with a look at every vehicle.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::check::{Control, Narrowing};
use crate::formula::tests::random_formula;
use crate::model::{Project, TypeId, TypeSet};
use crate::queries::cover::{CoverRequest, CoverSubject, Covered, find_cover};
use crate::report::text::cover::code;
use crate::support::testing::enumeration::{Options, World};
use crate::support::testing::{self, DATE, random, seeds, tables};

const ALL_PARTS: CoverSubject = CoverSubject::Parts {
    below: None,
    are_new: false,
};

/// Returns the part numbers or the options that the vehicle has.
fn had<'a>(
    project: &'a Project,
    product_type: TypeId,
    vehicle: &Options,
    subject: CoverSubject,
) -> BTreeSet<&'a str> {
    if let CoverSubject::Options = subject {
        return vehicle.iter().map(|&id| project.code(id)).collect();
    }
    let world = World {
        project,
        product_type,
        date: DATE,
    };
    let built_in = project
        .materials
        .iter()
        .filter(|&(id, _)| world.builds_in(vehicle, id, usize::MAX));
    built_in
        .filter_map(|(_, material)| material.part_number())
        .collect()
}

#[test]
fn test_vehicles_are_valid_and_have_all_and_no_vehicle_has_two_of_the_bound() {
    let control = Control::with_jobs(1);
    let (mut several, mut optimal, mut with_parts_left) = (0, 0, 0);
    for seed in seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let text = if seed % 4 == 0 {
            tables::project_texts(rng)[0].clone()
        } else {
            random::project_text(rng)
        };
        let project = &testing::project(&text);
        let narrowing = Narrowing {
            selection: None,
            assumption: (seed % 5 == 0).then(|| random_formula(rng, 7, 1)),
        };
        let request = CoverRequest {
            subject: if seed % 7 == 0 {
                CoverSubject::Options
            } else {
                ALL_PARTS
            },
            types: project
                .product_types()
                .iter()
                .copied()
                .filter(|_| rng.u32(0..8) > 0)
                .collect(),
            max_vehicles: (seed % 3 == 0).then_some(1),
        };
        let vehicles = testing::analysis(project)
            .vehicles
            .narrowed(&narrowing, &control)
            .unwrap();
        let cover = find_cover(&vehicles, &request, &control).unwrap();

        let mut valid = Vec::new();
        for product_type in request.types.iter() {
            let mut all = World {
                project,
                product_type,
                date: DATE,
            }
            .vehicles();
            all.retain(|vehicle| {
                narrowing
                    .assumption
                    .iter()
                    .all(|formula| super::meets(vehicle, formula))
            });
            valid.extend(all.into_iter().map(|vehicle| (product_type, vehicle)));
        }
        let contents: Vec<_> = valid
            .iter()
            .map(|(id, vehicle)| had(project, *id, vehicle, request.subject))
            .collect();
        let possible: BTreeSet<&str> = contents.iter().flatten().copied().collect();
        let codes = |items: &[Covered]| {
            items
                .iter()
                .map(|&item| code(project, item))
                .collect::<BTreeSet<_>>()
        };

        let mut so_far = BTreeSet::new();
        for each in &cover.vehicles {
            let vehicle = (
                each.vehicle.product_type,
                each.vehicle.options.iter().copied().collect(),
            );
            let has = &contents[valid
                .iter()
                .position(|other| *other == vehicle)
                .expect("a valid vehicle")];
            assert_eq!(codes(&each.adds), has - &so_far, "seed {seed}");
            so_far.extend(has);
        }
        assert_eq!(codes(&cover.left), &possible - &so_far, "seed {seed}");
        assert!(
            codes(&cover.impossible).is_disjoint(&possible) && !cover.is_unfinished,
            "seed {seed}"
        );
        match request.max_vehicles {
            Some(max) => assert!(cover.vehicles.len() <= max, "seed {seed}"),
            None => assert!(cover.left.is_empty(), "seed {seed}"),
        }
        let apart = codes(&cover.never_together);
        assert!(
            apart.len() == cover.never_together.len() && apart.is_subset(&possible),
            "seed {seed}"
        );
        assert!(
            contents.iter().all(|has| (has & &apart).len() <= 1),
            "seed {seed}"
        );

        let has_several = request.max_vehicles.is_none() && cover.vehicles.len() > 1;
        several += usize::from(has_several);
        optimal += usize::from(has_several && apart.len() == cover.vehicles.len());
        with_parts_left += usize::from(!cover.left.is_empty());
    }
    assert!(
        several > 50 && optimal * 10 >= several * 8 && with_parts_left > 20,
        "{several} {optimal} {with_parts_left}"
    );
}

#[test]
fn a_cover_can_be_held_to_a_node_or_to_what_a_date_adds() {
    let project = testing::project(
        "format = 1
        option = [{ id = 'A' }, { id = 'B' }]
        node = [
            { id = 'left', material = [{ id = 'L', part = 'kit', when = 'A' }] },
            { id = 'right', material = [{ id = 'R', part = 'kit' }] },
            { id = 'bolt', part_of = 'kit', material = [{ id = 'short', when = '!B' }, { id = 'long', when = 'B', valid_from = 2027-01-01 }] },
        ]",
    );
    let vehicles = testing::analysis(&project).vehicles;
    let cover_of = |below: Option<&str>, are_new| {
        let request = CoverRequest {
            subject: CoverSubject::Parts {
                below: below.map(|code| project.names().resolve(code).unwrap()),
                are_new,
            },
            types: TypeSet::only(Project::DEFAULT_TYPE),
            max_vehicles: None,
        };
        find_cover(&vehicles, &request, &Control::with_jobs(1)).unwrap()
    };
    let left = cover_of(Some("left"), false);
    assert_eq!((left.vehicles.len(), left.covered()), (2, 3));
    let a = project.names().resolve("A").unwrap();
    assert!(
        left.vehicles
            .iter()
            .all(|each| each.vehicle.options.contains(&a)),
        "the kit must be the one on the left"
    );
    let new = cover_of(None, true);
    assert_eq!(
        new.vehicles
            .iter()
            .flat_map(|each| &each.adds)
            .map(|&item| code(&project, item))
            .collect::<Vec<_>>(),
        ["long"]
    );
}
