mod checks;
mod proposals;
mod waivers;
