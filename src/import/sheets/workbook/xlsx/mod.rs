//! Reads xlsx and xlsm files. calamine gives the values and the styles of cells. The rows, the runs
//! of text and the formulas come from a scan of the XML.

mod runs;
mod sheet_scan;

use std::io::Cursor;

use calamine::{HorizontalAlignment, Reader, SheetType, SheetVisible, Style, Xlsx};
use rustc_hash::{FxHashMap, FxHashSet};

use self::runs::{is_on, scan_shared_strings};
use self::sheet_scan::SheetScan;
use super::archive::{Archive, linked_path, path_beside};
use super::damaged;
use super::grid::{CellBudget, WorkbookGrid};
use super::looks::{BLANKS_PER_INDENT, CellLook, CellStyle};
use super::number_format::NumberFormat;
use super::xml::{self, XmlEvent};
use crate::import::sheets::sheet::{DateSystem, Sheet};
use crate::model::Problem;

const CONDITIONAL_STRIKE: &str =
    "a conditional format may show text as struck through, but all of it was read";

/// `main_part` is the path of the part that lists the sheets.
pub fn read(bytes: &[u8], archive: &mut Archive, main_part: &str) -> Result<Vec<Sheet>, Problem> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut grid = WorkbookGrid::default();
    if book.has_1904_epoch() {
        grid.date_system = DateSystem::From1904;
    }
    let link_ids = scan_workbook(&archive.text(main_part)?, &mut grid)?;
    let links = archive.relationships(main_part)?;
    let strings = archive.text(&path_beside(main_part, "sharedStrings.xml"))?;
    let shared_runs = scan_shared_strings(&strings)?;
    let striking_formats = scan_styles(&archive.text(&path_beside(main_part, "styles.xml"))?)?;
    let mut budget = CellBudget::default();
    let mut styles: Option<Vec<CellStyle>> = None;
    let (plain_style, plain_look) = (CellStyle::default(), CellLook::default());

    for sheet in book.sheets_metadata().to_vec() {
        if sheet.typ != SheetType::WorkSheet {
            continue;
        }
        let id = link_ids.get(&sheet.name).map_or("", String::as_str);
        let mut scan = SheetScan::default();
        xml::walk(&archive.text(linked_path(&links, id)?)?, |event| {
            scan.visit(event, &shared_runs, &mut budget)
        })?;
        scan.looks.is_hidden = sheet.visible != SheetVisible::Visible;
        if !scan.conditional_formats.is_disjoint(&striking_formats) {
            scan.looks.blind_spot = Some(CONDITIONAL_STRIKE);
        }

        // This goes cell by cell, since calamine's `Range` takes memory for the whole rectangle.
        let mut reader = book.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        let styles = styles.get_or_insert_with(|| reader.styles().iter().map(cell_style).collect());
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            let style = styles.get(style).unwrap_or(&plain_style);
            let look = scan.cells.get(&cell.get_position()).unwrap_or(&plain_look);
            grid.add_cell(cell.get_position(), cell.get_value(), style, look)?;
        }
        grid.end_sheet(&sheet.name, scan.looks);
    }
    grid.into_sheets()
}

fn cell_style(style: &Style) -> CellStyle {
    let format = style.number_format.as_ref();
    let indent = style
        .alignment
        .as_ref()
        .filter(|alignment| alignment.horizontal != HorizontalAlignment::Right)
        .and_then(|alignment| alignment.indent);
    CellStyle {
        format: NumberFormat::parse(format.map_or("", |format| &format.format_code)),
        is_struck: style.font.as_ref().is_some_and(|font| font.strikethrough),
        indent: BLANKS_PER_INDENT * usize::from(indent.unwrap_or(0)),
    }
}

/// Returns the id of the link to each sheet, by the sheet's name.
fn scan_workbook(xml: &str, grid: &mut WorkbookGrid) -> Result<FxHashMap<String, String>, Problem> {
    let mut link_ids = FxHashMap::default();
    xml::walk(xml, |event| {
        match event {
            XmlEvent::Open("sheet", attributes) => {
                let text = |name| attributes.text(name).unwrap_or_default().into_owned();
                link_ids.insert(text("name"), text("id"));
            }
            // Excel and LibreOffice drop this request when they save.
            XmlEvent::Open("calcPr", attributes) => {
                grid.awaits_calculation = attributes.flag("fullCalcOnLoad") == Some(true);
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(link_ids)
}

/// Returns the indices of the conditional formats that strike text through.
fn scan_styles(xml: &str) -> Result<FxHashSet<usize>, Problem> {
    let mut striking = FxHashSet::default();
    let mut formats_begun = 0_usize;
    xml::walk(xml, |event| {
        match event {
            XmlEvent::Open("dxf", _) => formats_begun += 1,
            XmlEvent::Open("strike", attributes) if is_on(attributes) => {
                striking.extend(formats_begun.checked_sub(1));
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(striking)
}
