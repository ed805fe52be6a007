//! Recognises the codes that a spreadsheet has changed, by what it leaves in their place.

use crate::import::sheets::sheet::Cell;

/// What an English or German Excel writes to CSV for a cell with an error.
const EXCEL_ERRORS: &str =
    "#NAME? #N/A #NV #REF! #BEZUG! #VALUE! #WERT! #DIV/0! #NUM! #ZAHL! #NULL!";

/// How an English or German Excel shows months. Codes such as `DEC-10` are in capitals.
const MONTHS: &str = "Jan Feb Mar Mär Mrz Apr May Mai Jun Jul Aug Sep Oct Okt Nov Dec Dez";

/// Tells whether Excel seems to have changed a code. It makes a date of `1-2`, `1.2E+11` of a long
/// part number, and an error of a code rule that begins with `-`.
pub fn is_damaged_code(cell: &Cell) -> bool {
    match cell {
        Cell::Text(text) => {
            is_scientific(text) || EXCEL_ERRORS.split(' ').any(|error| error == text)
        }
        Cell::Date(_) | Cell::Error(_) => true,
        Cell::Number(_) => false,
    }
}

/// Excel writes one digit in front of the point, and at least two in the exponent.
fn is_scientific(text: &str) -> bool {
    let Some((mantissa, exponent)) = text.split_once("E+").or_else(|| text.split_once("E-")) else {
        return false;
    };
    let is_excel_form = match mantissa.as_bytes().get(1) {
        Some(sign) => matches!(sign, b'.' | b','),
        // `1E-05` is as likely a part number.
        None => exponent.len() == 2 && text.contains('+'),
    };
    is_excel_form
        && mantissa.replace(',', ".").parse::<f64>().is_ok()
        && exponent.parse::<u8>().is_ok()
}

/// Tells whether the text is like `2-Jan`, `01. Feb` or `Jan-45`, as CSV has such dates.
pub fn is_short_date(text: &str) -> bool {
    let Some((first, second)) = text.split_once(['-', ' ']) else {
        return false;
    };
    let is_month = |part| MONTHS.split(' ').any(|month| month == part);
    let is_number = |part: &str| part.len() <= 2 && part.parse::<u8>().is_ok();
    (is_number(first.trim_end_matches('.')) && is_month(second))
        || (is_month(first) && is_number(second))
}
