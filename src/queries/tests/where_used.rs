//! Compares where-used with a look at every vehicle.

use fastrand::Rng;

use super::changes::valid_vehicles;
use super::meets;
use crate::check::Control;
use crate::model::{MaterialId, Project};
use crate::queries::where_used::{Content, UsageCondition, WhereUsedTarget, find_where_used};
use crate::support::testing::enumeration::{Options, World};
use crate::support::testing::{self, DATE, random, seeds};

/// Returns the last of the `contents` of `top`, and then the assemblies in whose parts lists it
/// stands. Each comes with the number of assemblies above its node that a vehicle must have.
fn way_down(project: &Project, top: MaterialId, contents: &[Content]) -> Vec<(MaterialId, usize)> {
    let [earlier @ .., last] = contents else {
        return Vec::new();
    };
    let list = project.list_of(last.material);
    if list == project.list_of(top) {
        return vec![(last.material, last.depth)];
    }
    let own_levels = project
        .structure()
        .assemblies(project[last.material].node)
        .count();
    let holder = earlier.iter().rposition(|holder| {
        project.lists().carried_by(holder.material) == list
            && holder.depth + 1 + own_levels == last.depth
    });
    let above = holder.map(|holder| way_down(project, top, &earlier[..=holder]));
    [vec![(last.material, usize::MAX)], above.unwrap_or_default()].concat()
}

#[test]
fn where_used_gives_exactly_the_vehicles_that_have_the_part_built_in() {
    let mut paths = 0;
    for seed in seeds(120) {
        let project = testing::project(&random::project_text(&mut Rng::with_seed(seed)));
        let analysis = testing::analysis(&project);
        let all = valid_vehicles(&project, DATE, None);
        // Among the vehicles that select `granted`, the condition must say just what `has` does.
        let assert_exact = |described: Option<&UsageCondition>,
                            granted: Option<MaterialId>,
                            has: &dyn Fn(World, &Options) -> bool| {
            for (world, vehicle) in all
                .iter()
                .filter(|(world, vehicle)| granted.is_none_or(|id| world.selects(vehicle, id)))
            {
                let has = has(*world, vehicle);
                let in_type =
                    described.is_some_and(|described| described.types.contains(world.product_type));
                let by_formula = described
                    .and_then(|described| described.condition.as_ref())
                    .map(|condition| meets(vehicle, condition));
                assert_eq!(has, in_type && by_formula.unwrap_or(has), "seed {seed}");
            }
        };
        for &id in project.materials.ids() {
            let (_, target) = WhereUsedTarget::entry(&project, id.into()).unwrap();
            let found =
                find_where_used(&analysis.vehicles, &target, &Control::with_jobs(1)).unwrap();
            let usage = found
                .usages
                .iter()
                .find(|usage| usage.material == id)
                .unwrap();
            assert_exact(usage.built_in.as_ref(), None, &|world, vehicle| {
                world.builds_in(vehicle, id, usize::MAX)
            });
            for (variants, described) in &usage.paths {
                assert_exact(Some(described), None, &|world, vehicle| {
                    world.builds_in(vehicle, id, usize::MAX)
                        && variants.iter().all(|&id| world.selects(vehicle, id))
                });
                paths += 1;
            }
            for (world, vehicle) in all
                .iter()
                .filter(|(world, vehicle)| world.builds_in(vehicle, id, usize::MAX))
            {
                let is_listed = usage
                    .paths
                    .iter()
                    .any(|(variants, _)| variants.iter().all(|&id| world.selects(vehicle, id)));
                assert!(
                    is_listed
                        || usage.has_more_paths
                        || project.structure().assembly(project[id].node).is_none()
                            && project.list_of(id).is_none()
                );
            }
            for (index, content) in usage.contents.iter().enumerate() {
                let chain = way_down(&project, id, &usage.contents[..=index]);
                assert_exact(
                    Some(&content.usage_condition),
                    Some(id),
                    &|world, vehicle| {
                        chain.iter().all(|&(id, levels)| {
                            world.builds_in_but_for_its_list(vehicle, id, levels)
                        })
                    },
                );
            }
        }
    }
    assert!(paths > 300);
}
