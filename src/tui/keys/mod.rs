//! Makes keyboard input look the same on all terminals and systems. `chord.rs` has the key press
//! that the rest of the UI matches on, and `keyboard.rs` tells pasted text from typed keys. Which
//! key runs which command is in `commands/command.rs`.

pub mod chord;
pub mod keyboard;
