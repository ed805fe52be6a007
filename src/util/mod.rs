//! Holds small helpers that know nothing of formulas or projects, and that any module may use.
//! `text` words things for people, `threads` spreads work over cores, and `bits` reads bit sets.
//! They do not depend on each other.

pub mod bits;
pub mod text;
pub mod threads;
