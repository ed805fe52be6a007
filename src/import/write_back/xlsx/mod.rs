//! Makes a copy of an xlsx or xlsm file in which some cells are changed and marked, and which has
//! one more sheet. Macros, charts, comments and all else are copied as they are.
//!
//! Start at [`Workbook::copy`]. `package.rs` reads and writes the zip archive, and `xml.rs` patches
//! the text of its parts. `worksheet.rs` changes cells, `styles.rs` adds the mark, and
//! `list_sheet.rs` writes the extra sheet.

mod list_sheet;
mod package;
mod styles;
mod worksheet;
mod xml;

use jiff::civil::Date;

use self::package::Package;
use self::styles::{PLAIN_STYLES, Styles};
use self::worksheet::{Area, Worksheet};
use self::xml::{Element, Patch, damaged, patched};
use super::CHANGES_SHEET;
use super::change::{CellChange, Obstacle};
use crate::import::sheets::OutputTable;
use crate::model::Problem;
use crate::util::text::markup_escaped;

/// A cell of Excel holds at most this many UTF-16 code units.
const MAX_CELL_LENGTH: usize = 32_767;

/// What the content types of a workbook's parts begin with.
const CONTENT_TYPE: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml";

/// The children of a workbook's root that the schema puts between `sheets` and `calcPr`.
const BEFORE_CALCULATION: [&str; 4] = [
    "sheets",
    "functionGroups",
    "externalReferences",
    "definedNames",
];

/// What has to be known of a workbook to change its cells.
pub struct Workbook {
    /// The name of the part that lists the sheets.
    main_part: String,
    styles_part: Option<String>,
    /// The XML namespace of its parts, which is another one in "strict" workbooks.
    namespace: String,
    /// What the kinds of its relationships begin with.
    link_prefix: String,
    /// The day that has the number 0.
    epoch: Date,
    sheets: Vec<SheetPart>,
}

struct SheetPart {
    name: String,
    part: String,
    locked: Vec<(Area, Obstacle)>,
}

/// Tells whether a zip archive is a sound one, but has no workbook in XML. That is so for .xlsb and
/// .ods.
pub fn is_other_format(bytes: &[u8]) -> bool {
    Package::open(bytes)
        .is_ok_and(|package| package.has("xl/workbook.bin") || package.has("content.xml"))
}

impl Workbook {
    pub fn open(bytes: &[u8]) -> Result<Self, Problem> {
        let mut package = Package::open(bytes)?;
        let mut top_links = package.relationships("")?.into_iter();
        let (link_prefix, main_part) = top_links
            .find_map(|link| {
                Some((
                    markup_escaped(link.kind.strip_suffix("/officeDocument")?),
                    link.part,
                ))
            })
            .ok_or_else(|| damaged("it has no list of sheets"))?;
        let links = package.relationships(&main_part)?;
        let text = package.read(&main_part)?;
        let root = Element::root(&text)?;

        let mut sheets = Vec::new();
        for sheet in root.child("sheets")?.all("sheet")? {
            let link = links
                .iter()
                .find(|link| Some(&link.id) == sheet.attribute("id").as_ref());
            if let Some(link) = link.filter(|link| link.kind.ends_with("/worksheet")) {
                sheets.push(SheetPart {
                    name: sheet.attribute("name").unwrap_or_default(),
                    part: link.part.clone(),
                    locked: Worksheet::read(&package.read(&link.part)?)?.locked_areas()?,
                });
            }
        }
        let counts_from_1904 = root
            .all("workbookPr")?
            .iter()
            .any(|each| each.is_set("date1904"));
        let styles = links.iter().find(|link| link.kind.ends_with("/styles"));
        let namespace = root.attribute(root.prefix().strip_suffix(':').unwrap_or("xmlns"));
        Ok(Self {
            styles_part: styles.map(|link| link.part.clone()),
            namespace: markup_escaped(&namespace.unwrap_or_default()),
            link_prefix,
            epoch: if counts_from_1904 {
                Date::constant(1904, 1, 1)
            } else {
                Date::constant(1899, 12, 30)
            },
            main_part,
            sheets,
        })
    }

    pub fn obstacle(&self, cell: &CellChange) -> Option<Obstacle> {
        let Some(sheet) = self.sheets.iter().find(|sheet| sheet.has(cell)) else {
            return Some(Obstacle::CellNotFound);
        };
        let text = cell
            .new
            .as_ref()
            .map(ToString::to_string)
            .unwrap_or_default();
        if text.encode_utf16().count() > MAX_CELL_LENGTH {
            return Some(Obstacle::TooLong);
        }
        let mut locked = sheet.locked.iter();
        let (_, obstacle) =
            locked.find(|(area, _)| area.contains(cell.location.row, cell.column))?;
        Some(obstacle.clone())
    }

    /// Returns a copy of `bytes`, from which this was opened, with the cells changed and with the
    /// list as the sheet [`CHANGES_SHEET`].
    pub fn copy(
        &self,
        bytes: &[u8],
        cells: &[&CellChange],
        list: Option<&OutputTable>,
    ) -> Result<Vec<u8>, Problem> {
        let mut package = Package::open(bytes)?;
        let (styles_part, styles_text) = self.styles(&mut package)?;
        let mut styles = Styles::read(&styles_text)?;
        for sheet in &self.sheets {
            let own: Vec<_> = cells
                .iter()
                .copied()
                .filter(|cell| sheet.has(cell))
                .collect();
            if !own.is_empty() {
                let text = package.read(&sheet.part)?;
                let changed =
                    Worksheet::read(&text)?.with_changes(&own, self.epoch, &mut styles)?;
                package.replace(&sheet.part, changed);
            }
        }

        let main_text = package.read(&self.main_part)?;
        let root = Element::root(&main_text)?;
        let mut patches = Vec::new();
        if let Some(list) = list {
            let part = self.list_part(&mut package, &root, &mut patches)?;
            package.replace(&part, list_sheet::part(list, &self.namespace, &mut styles));
        }
        let mut locked = self.sheets.iter().flat_map(|sheet| &sheet.locked);
        if !cells.is_empty() && locked.any(|(_, why)| *why == Obstacle::ExcelFormula) {
            patches.extend(calculating_on_load(&root)?);
        }
        package.replace(&self.main_part, patched(&main_text, patches)?);
        package.replace(&styles_part, styles.finish()?);
        package.into_bytes()
    }

    /// Returns the name and the text of the part with the styles, which is added if there is none.
    fn styles(&self, package: &mut Package) -> Result<(String, String), Problem> {
        if let Some(part) = &self.styles_part {
            return Ok((part.clone(), package.read(part)?));
        }
        let kind = format!("{}/styles", self.link_prefix);
        let content_type = format!("{CONTENT_TYPE}.styles+xml");
        let link = package.add(&self.main_part, "styles", &kind, &content_type)?;
        let text = format!(
            "<styleSheet xmlns=\"{}\">{PLAIN_STYLES}</styleSheet>",
            self.namespace
        );
        Ok((link.part, text))
    }

    /// Returns the name of the part for the list. If the workbook has no such sheet yet, one is
    /// added at the end, since names and views refer to the others by their places.
    fn list_part(
        &self,
        package: &mut Package,
        root: &Element,
        patches: &mut Vec<Patch>,
    ) -> Result<String, Problem> {
        let is_list = |sheet: &&SheetPart| sheet.name.eq_ignore_ascii_case(CHANGES_SHEET);
        if let Some(sheet) = self.sheets.iter().find(is_list) {
            return Ok(sheet.part.clone());
        }
        let kind = format!("{}/worksheet", self.link_prefix);
        let content_type = format!("{CONTENT_TYPE}.worksheet+xml");
        let link = package.add(&self.main_part, "worksheets/changes", &kind, &content_type)?;

        let list = root.child("sheets")?;
        let sheets = list.all("sheet")?;
        let last = sheets.last().ok_or_else(|| damaged("it has no sheet"))?;
        let highest_id = sheets
            .iter()
            .filter_map(|sheet| sheet.number("sheetId"))
            .max();
        let sheet_id = highest_id.unwrap_or(0).saturating_add(1).to_string();
        // The new element is made from another, which has the prefixes that this file uses.
        let changed = [
            ("name", CHANGES_SHEET),
            ("sheetId", &sheet_id),
            ("id", &link.id),
            ("state", ""),
        ];
        patches.push(list.appending(&[], &last.rewritten(&changed, "")));
        Ok(link.part)
    }
}

impl SheetPart {
    fn has(&self, cell: &CellChange) -> bool {
        cell.location.source.sheet.as_ref() == Some(&self.name)
    }
}

/// Returns the patch that has Excel calculate all formulas when it opens the copy. Their stored
/// results may come from cells that have changed.
fn calculating_on_load(root: &Element) -> Result<Option<Patch>, Problem> {
    let children = root.children()?;
    if let Some(settings) = children.iter().find(|child| child.name() == "calcPr") {
        return Ok(Some(settings.appending(&[("fullCalcOnLoad", "1")], "")));
    }
    let before = children
        .iter()
        .rfind(|child| BEFORE_CALCULATION.contains(&child.name()));
    let settings = format!("<{}calcPr fullCalcOnLoad=\"1\"/>", root.prefix());
    Ok(before.map(|before| (before.outer.end..before.outer.end, settings)))
}
