mod checks;
mod skipping;
mod suspected_gaps;
mod waivers;
