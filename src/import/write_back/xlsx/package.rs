//! The zip archive of a workbook: its members, which are called parts, and the relationships by
//! which one part finds another.

use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};

use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::xml::{Element, damaged, patched};
use crate::import::builder::free_id;
use crate::model::Problem;

const CONTENT_TYPES: &str = "[Content_Types].xml";

/// A part is read up to this size, since a small archive can unpack to a huge one.
const MAX_PART_BYTES: u64 = 400 << 20;

/// An archive, and the parts that its copy is to have in place of its own or besides them.
pub struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// The names of the archive's members, by their indices.
    names: Vec<String>,
    changed: BTreeMap<String, String>,
}

/// A link from one part to another.
pub struct Relationship {
    pub id: String,
    /// An address that says what the target is, and ends in a word such as `/worksheet`.
    pub kind: String,
    /// The name of the target in the archive.
    pub part: String,
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Problem> {
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let names = archive.file_names().map(|name| name.map(String::from));
        Ok(Self {
            names: names.collect::<Result<_, _>>().map_err(damaged)?,
            archive,
            changed: BTreeMap::new(),
        })
    }

    /// Finds a member. Names differ neither by case nor by the kind of slash.
    fn index_of(&self, part: &str) -> Option<usize> {
        let mut names = self.names.iter();
        names.position(|name| name.replace('\\', "/").eq_ignore_ascii_case(part))
    }

    pub fn has(&self, part: &str) -> bool {
        self.changed.contains_key(part) || self.index_of(part).is_some()
    }

    /// Returns the text of a part, with the changes so far.
    pub fn read(&mut self, part: &str) -> Result<String, Problem> {
        if let Some(text) = self.changed.get(part) {
            return Ok(text.clone());
        }
        let index = self.index_of(part);
        let index = index.ok_or_else(|| damaged(format!("{part} is missing")))?;
        let member = self.archive.by_index(index).map_err(damaged)?;
        let mut text = String::new();
        member
            .take(MAX_PART_BYTES)
            .read_to_string(&mut text)
            .map_err(|error| damaged(format!("{part}: {error}")))?;
        Ok(text)
    }

    pub fn replace(&mut self, part: &str, text: String) {
        self.changed.insert(part.into(), text);
    }

    /// Returns the links from a part. The empty name stands for the package as a whole.
    pub fn relationships(&mut self, from: &str) -> Result<Vec<Relationship>, Problem> {
        let text = self.read(&relationships_part(from))?;
        let links = Element::root(&text)?.all("Relationship")?;
        let relationship = |link: &Element| {
            Some(Relationship {
                id: link.attribute("Id")?,
                kind: link.attribute("Type")?,
                part: resolved(from, &link.attribute("Target")?),
            })
        };
        Ok(links.iter().filter_map(relationship).collect())
    }

    /// Adds a part with a free name that begins with `stem`, in the folder of the part `from`, and
    /// links it from there. `kind` is that of the link. The caller must give it its text.
    pub fn add(
        &mut self,
        from: &str,
        stem: &str,
        kind: &str,
        content_type: &str,
    ) -> Result<Relationship, Problem> {
        let links = self.relationships(from)?;
        let id = free_id(&format!("rId{}", links.len() + 1), |id| {
            links.iter().all(|link| link.id != id)
        });
        let stem = free_id(stem, |stem| {
            !self.has(&resolved(from, &format!("{stem}.xml")))
        });
        let target = format!("{stem}.xml");
        let part = resolved(from, &target);
        let link = format!("Relationship Id=\"{id}\" Type=\"{kind}\" Target=\"{target}\"");
        self.append_to_root(&relationships_part(from), &link)?;
        let entry = format!("Override PartName=\"/{part}\" ContentType=\"{content_type}\"");
        self.append_to_root(CONTENT_TYPES, &entry)?;
        let kind = kind.into();
        Ok(Relationship { id, kind, part })
    }

    fn append_to_root(&mut self, part: &str, tag: &str) -> Result<(), Problem> {
        let text = self.read(part)?;
        let root = Element::root(&text)?;
        let patch = root.appending(&[], &format!("<{}{tag}/>", root.prefix()));
        self.replace(part, patched(&text, vec![patch])?);
        Ok(())
    }

    /// Returns the copy. A member that has not changed is not even unpacked.
    pub fn into_bytes(mut self) -> Result<Vec<u8>, Problem> {
        let mut members: Vec<(String, Option<String>)> =
            self.names.iter().map(|name| (name.clone(), None)).collect();
        for (part, text) in std::mem::take(&mut self.changed) {
            match self.index_of(&part) {
                Some(index) => members[index].1 = Some(text),
                None => members.push((part, Some(text))),
            }
        }
        let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
        for (index, (name, text)) in members.into_iter().enumerate() {
            if let Some(text) = text {
                let options = SimpleFileOptions::default();
                writer.start_file(name, options).map_err(damaged)?;
                writer.write_all(text.as_bytes()).map_err(damaged)?;
            } else {
                let member = self.archive.by_index_raw(index).map_err(damaged)?;
                writer.raw_copy_file(member).map_err(damaged)?;
            }
        }
        Ok(writer.finish().map_err(damaged)?.into_inner())
    }
}

/// Returns the name of the part that has the links from this one.
fn relationships_part(part: &str) -> String {
    match part.rsplit_once('/') {
        Some((folder, name)) => format!("{folder}/_rels/{name}.rels"),
        None => format!("_rels/{part}.rels"),
    }
}

/// Returns the name of the part that a link from `from` has as its target.
fn resolved(from: &str, target: &str) -> String {
    let mut path: Vec<&str> = from.split('/').collect();
    path.pop();
    if target.starts_with('/') {
        path.clear();
    }
    for step in target.split('/') {
        match step {
            "" | "." => {}
            ".." => drop(path.pop()),
            _ => path.push(step),
        }
    }
    path.join("/")
}
