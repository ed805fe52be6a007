//! The commands for files and set-up. `import` and `export` convert between a project and the
//! tables or rule sets of other systems, and `init` writes a first project. `open` starts the
//! workbench, and `generate` prints the files for shells, for `man` and for editors.

pub mod export;
pub mod generate;
pub mod import;
pub mod init;
pub mod open;
