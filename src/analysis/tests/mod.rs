mod changes;
mod checks;
mod explanations;
mod proposals;
mod repairs;
mod waivers;
