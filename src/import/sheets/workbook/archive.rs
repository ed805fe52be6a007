//! The zip archive that an xlsx, xlsb or ods file is, and the links between its parts.

use std::io::{self, Cursor, Read};

use rustc_hash::FxHashMap;
use zip::ZipArchive;

use super::damaged;
use super::xml::{self, XmlEvent};
use crate::model::Problem;

const MAX_UNPACKED_MEGABYTES: u64 = 400;

pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// The index of each part, by its [`normal_path`].
    parts: FxHashMap<String, usize>,
}

/// A link from one part to another.
pub struct Relationship {
    pub id: String,
    /// The last word of the link's type, such as `worksheet`.
    pub kind: String,
    /// The path of the other part, from the top of the archive.
    pub path: String,
}

impl<'a> Archive<'a> {
    /// Refuses an archive that is too large. It really unpacks, since an archive can lie about sizes.
    pub fn open(bytes: &'a [u8]) -> Result<Self, Problem> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut parts = FxHashMap::default();
        let mut bytes_left = MAX_UNPACKED_MEGABYTES << 20;
        for index in 0..zip.len() {
            let part = zip.by_index(index).map_err(damaged)?;
            parts.insert(normal_path(&part.name().map_err(damaged)?), index);
            let size =
                io::copy(&mut part.take(bytes_left + 1), &mut io::sink()).map_err(damaged)?;
            if size > bytes_left {
                return Err(Problem::new(format!(
                    "unpacked, the workbook is larger than {MAX_UNPACKED_MEGABYTES} MB"
                )));
            }
            bytes_left -= size;
        }
        let mut archive = Self { zip, parts };
        if archive
            .text("META-INF/manifest.xml")?
            .contains("encryption-data")
        {
            return Err(super::has_password());
        }
        Ok(archive)
    }

    pub fn has(&self, path: &str) -> bool {
        self.parts.contains_key(&normal_path(path))
    }

    /// Returns the content of a part. A part that is missing counts as empty.
    pub fn bytes(&mut self, path: &str) -> Result<Vec<u8>, Problem> {
        let mut bytes = Vec::new();
        if let Some(&index) = self.parts.get(&normal_path(path)) {
            let mut part = self.zip.by_index(index).map_err(damaged)?;
            part.read_to_end(&mut bytes).map_err(damaged)?;
        }
        Ok(bytes)
    }

    /// Returns a part that is text in UTF-8, or in UTF-16 with a byte-order mark.
    pub fn text(&mut self, path: &str) -> Result<String, Problem> {
        Ok(String::from_utf8(self.bytes(path)?)
            .unwrap_or_else(|error| encoding_rs::UTF_8.decode(error.as_bytes()).0.into_owned()))
    }

    /// Returns the path of the part that lists the sheets of an Excel file.
    pub fn main_part(&mut self) -> Result<String, Problem> {
        let mut links = self.relationships("")?.into_iter();
        let main = links.find(|link| link.kind == "officeDocument");
        Ok(main.map_or("xl/workbook.xml".into(), |link| link.path))
    }

    /// Returns the links that start at this part. The empty path stands for the archive itself.
    pub fn relationships(&mut self, part: &str) -> Result<Vec<Relationship>, Problem> {
        let (folder, name) = part.rsplit_once('/').unwrap_or(("", part));
        let mut links = Vec::new();
        xml::walk(
            &self.text(&format!("{folder}/_rels/{name}.rels"))?,
            |event| {
                if let XmlEvent::Open("Relationship", attributes) = event {
                    let text = |name| attributes.text(name).unwrap_or_default();
                    let target = text("Target");
                    // Some programs write a path from the top without the slash in front.
                    let below = normal_path(&format!("{folder}/{target}"));
                    let is_below = !target.starts_with('/') && self.has(&below);
                    links.push(Relationship {
                        id: text("Id").into(),
                        kind: text("Type").rsplit('/').next().unwrap_or_default().into(),
                        path: if is_below {
                            below
                        } else {
                            normal_path(&target)
                        },
                    });
                }
                Ok(())
            },
        )?;
        Ok(links)
    }
}

/// Returns the path of the part that the link with this id leads to.
pub fn linked_path<'a>(links: &'a [Relationship], id: &str) -> Result<&'a str, Problem> {
    let link = links.iter().find(|link| link.id == id);
    Ok(&link.ok_or_else(|| damaged("a sheet is missing"))?.path)
}

/// Returns the path of the part that lies beside another, such as the styles beside the workbook.
pub fn path_beside(part: &str, name: &str) -> String {
    normal_path(&format!("{part}/../{name}"))
}

/// Excel ignores case in paths, and some programs write them with backslashes.
fn normal_path(path: &str) -> String {
    let mut steps = Vec::new();
    for step in path.split(['/', '\\']) {
        match step {
            "" | "." => {}
            ".." => drop(steps.pop()),
            _ => steps.push(step),
        }
    }
    steps.join("/").to_lowercase()
}
