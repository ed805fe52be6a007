//! What the user can do in the UI.
//!
//! Start reading at `command.rs`, the one table of commands and their keys. `dispatch.rs` maps each
//! command to a function that takes `&mut App`. The other files hold those functions, by topic. A
//! function that returns a `Problem` has refused, and the status line shows why.

mod changes;
pub mod command;
pub mod dispatch;
pub mod editing;
mod findings;
pub mod navigation;
pub mod release;
pub mod saving;
pub mod vehicles;
