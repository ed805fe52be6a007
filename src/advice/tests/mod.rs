mod explanations;
mod proposals;
mod repairs;
