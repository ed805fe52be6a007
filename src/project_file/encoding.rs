//! Turns a file's bytes into text, and text back into bytes of the same encoding.
//!
//! Files come as UTF-8, as UTF-16, or in a legacy *code page* such as Windows-1252. A file does not
//! declare its code page, so that is guessed from its letters each time it is read.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// How a file's text is stored as bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextEncoding {
    encoding: &'static Encoding,
    byte_order_mark: bool,
    /// Whether new text in a code page is written in ASCII alone, with escapes for all else.
    escapes_all: bool,
}

/// The error for bytes that are not valid in the encoding which the file seems to have.
#[derive(Debug, thiserror::Error)]
#[error("line {line} is not valid {} text", encoding.name())]
pub struct Undecodable {
    line: usize,
    encoding: &'static Encoding,
}

impl TextEncoding {
    /// UTF-8 without a byte order mark, which new files get.
    pub const PLAIN: Self = Self {
        encoding: UTF_8,
        byte_order_mark: false,
        escapes_all: false,
    };

    /// Returns the text, and the encoding that it turned out to have.
    pub fn decode(bytes: &[u8]) -> Result<(String, Self), Undecodable> {
        let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
        let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
        if is_damaged {
            let good = text
                .split(char::REPLACEMENT_CHARACTER)
                .next()
                .unwrap_or_default();
            return Err(Undecodable {
                line: good.matches('\n').count() + 1,
                encoding,
            });
        }
        Ok((
            text.into_owned(),
            Self {
                encoding,
                byte_order_mark: mark_length > 0,
                escapes_all: false,
            },
        ))
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        let text = if self.byte_order_mark {
            &format!("\u{feff}{text}")
        } else {
            text
        };
        // encoding_rs reads UTF-16 but does not write it.
        if self.encoding == UTF_16LE {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else if self.encoding == UTF_16BE {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        } else {
            self.encoding.encode(text).0.into_owned()
        }
    }

    /// Whether the text would be the same after saving and opening. In a code page that can fail,
    /// since adding or removing letters can change the guess.
    pub fn reads_back(self, text: &str) -> bool {
        self.code_page().is_none()
            || Self::decode(&self.encode(text)).is_ok_and(|(read, _)| read == text)
    }

    /// Returns the same encoding, except that [`Self::can_hold`] refuses all but ASCII in a code
    /// page.
    pub fn escaping(self) -> Self {
        Self {
            escapes_all: true,
            ..self
        }
    }

    /// Whether new text may have this character without an escape.
    pub fn can_hold(self, c: char) -> bool {
        if c.is_ascii() || self.code_page().is_none() {
            return true;
        }
        if self.escapes_all {
            return false;
        }
        let text = c.to_string();
        let bytes = self.encode(&text);
        self.encoding.decode_without_bom_handling(&bytes).0 == text
    }

    /// Returns the name of the code page, or `None` for UTF-8 and UTF-16.
    pub fn code_page(self) -> Option<&'static str> {
        (![UTF_8, UTF_16LE, UTF_16BE].contains(&self.encoding)).then(|| self.encoding.name())
    }
}

/// Guesses the encoding of a file without a byte order mark.
fn guess(bytes: &[u8]) -> &'static Encoding {
    // These files start with an ASCII character, which UTF-16 pads with a zero byte.
    match bytes {
        [1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, ..] => UTF_16BE,
        _ if is_mostly_utf8(bytes) => UTF_8,
        _ => {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(bytes, true);
            detector.guess(None, Utf8Detection::Deny)
        }
    }
}

/// Whether the bytes have at least as many sound UTF-8 characters beyond ASCII as invalid
/// sequences. UTF-8 with a few stray bytes is damaged, and reading it as a code page would garble
/// the rest.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    if std::str::from_utf8(bytes).is_ok() {
        return true;
    }
    let sound = bytes
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars())
        .filter(|c| !c.is_ascii());
    let invalid = bytes
        .utf8_chunks()
        .filter(|chunk| !chunk.invalid().is_empty());
    sound.count() >= invalid.count()
}
