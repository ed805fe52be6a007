mod changes;
mod checks;
mod explanations;
mod limits;
mod proposals;
mod repairs;
mod vehicles;
mod waivers;
