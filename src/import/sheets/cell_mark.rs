//! What a reader knows about a cell besides its value. Whether that matters depends on the cell's
//! column, which no reader knows: 8.00E+03 is a fine weight, but a damaged code.

use rust_decimal::Decimal;

#[derive(Clone, Debug, PartialEq)]
pub enum CellMark {
    /// All of the cell is struck through. It has kept its value, since an empty constraint would
    /// mean "always", and without its row the parts below would go to another assembly.
    Struck,
    /// This part of the text is struck through, and is not in the cell's value.
    StruckPart(String),
    /// The cell is a number, and its format shows more than that.
    Formatted(FormattedNumber),
    /// The number is what a spreadsheet makes of a code, such as `8E3`, `1:2` or twenty digits.
    ConvertedNumber,
    /// The cell is a formula with the result 0, in a file that no spreadsheet has calculated.
    UnprovenZero,
    /// The file has this ditto mark here, and the cell has been given the value above it.
    Ditto(String),
    /// The cell is a ditto mark with nothing above it.
    DittoOfNothing,
    /// The cell of a text file begins with a quote whose end is not certain.
    Quote(QuoteTrouble),
}

/// A number with the text that its format puts around it, such as the unit in `0.0 "kg"`.
#[derive(Clone, Debug, PartialEq)]
pub struct FormattedNumber {
    pub value: Decimal,
    pub prefix: String,
    pub suffix: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum QuoteTrouble {
    /// The quote is not closed at the end of a cell. It was read as text.
    Unclosed,
    /// The quote closes on a later line, and all lines up to there are complete rows.
    SwallowsRows,
    /// The quote closes on a later line, and a line up to there is somewhat like a row.
    MaySwallowRows,
}
