//! Tests of project files, mostly through `Document`: what loading says, what saving writes, and
//! that no work is lost when something goes wrong.

mod loading;
mod safety;
mod saving;
