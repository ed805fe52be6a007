//! The part of the benchmark that grows a made-up line in one dimension at a time, to ten times its
//! usual size. A cliff shows as a step that takes far more than its share.

use std::path::Path;

use anyhow::Result;

use super::interactive::time_edits;
use super::{peak_megabytes_of_check, time_whole_process};
use crate::model::EntryKind;
use crate::support::made_up_line::extras::{Extra, project_text_with};
use crate::support::made_up_line::{Size, project_text};

/// The line is small, so that the dimension that grows is most of the work.
const BASE: Size = Size {
    materials: 5000,
    ..Size::USUAL
};
const FACTORS: [usize; 3] = [1, 3, 10];

/// One way in which a project can be large.
struct Dimension {
    name: &'static str,
    usual: usize,
    /// The command that is timed.
    command: &'static str,
    /// Returns the text of a project of the given size.
    project: fn(usize) -> String,
}

const fn checked(name: &'static str, usual: usize, project: fn(usize) -> String) -> Dimension {
    Dimension {
        name,
        usual,
        command: "check",
        project,
    }
}

const DIMENSIONS: [Dimension; 10] = [
    checked("materials", 22_000, |materials| {
        line(Size { materials, ..BASE })
    }),
    checked("types", 64, |types| line(Size { types, ..BASE })),
    checked("families of options", 120, |families| {
        line(Size { families, ..BASE })
    }),
    checked("rules for each option", 2, |rules_per_option| {
        line(Size {
            rules_per_option,
            ..BASE
        })
    }),
    checked("materials in one node", 200, |size| {
        line_with(Extra::WideNode(size))
    }),
    checked("depth of nodes", 10, |size| {
        line_with(Extra::DeepTree(size))
    }),
    checked("depth of parts lists", 10, |size| {
        line_with(Extra::DeepLists(size))
    }),
    checked("uses of one list", 200, |size| {
        line_with(Extra::ListUses(size))
    }),
    checked("waivers", 1000, |size| line_with(Extra::Waivers(size))),
    Dimension {
        command: "timeline",
        ..checked("dates", 20, |dates| line(Size { dates, ..BASE }))
    },
];

fn line(size: Size) -> String {
    project_text(size, 1)
}

fn line_with(extra: Extra) -> String {
    project_text_with(BASE, extra, 1)
}

/// Prints a line for each dimension and size. The projects are written into `folder`.
pub fn measure(binary: &Path, folder: &Path) -> Result<()> {
    let path = folder.join("sweep.toml");
    for dimension in DIMENSIONS {
        for size in FACTORS.map(|factor| factor * dimension.usual) {
            std::fs::write(&path, (dimension.project)(size))?;
            let time =
                time_whole_process(binary, &[dimension.command, "--format", "json"], &path, 3)?
                    .median();
            let memory = peak_megabytes_of_check(&path)?;
            let edit = time_edits(&path, &[EntryKind::Material], 30)?.median();
            let Dimension { name, command, .. } = dimension;
            println!("{name:22} {size:7}  {command} {time:.2?}, {memory:.0} MB, edit {edit:.1?}");
        }
    }
    Ok(())
}
