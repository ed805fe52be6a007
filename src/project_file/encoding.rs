//! Turns a file's bytes into text, and text back into bytes of the same encoding.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextEncoding {
    encoding: &'static Encoding,
    byte_order_mark: bool,
    /// Whether new text is written in ASCII alone.
    escapes_all: bool,
}

#[derive(Debug, thiserror::Error)]
#[error("line {line} is not valid {} text", encoding.name())]
pub struct Undecodable {
    line: usize,
    encoding: &'static Encoding,
}

impl TextEncoding {
    pub const PLAIN: Self = Self {
        encoding: UTF_8,
        byte_order_mark: false,
        escapes_all: false,
    };

    pub fn decode(bytes: &[u8]) -> Result<(String, Self), Undecodable> {
        let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
        let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
        if damaged {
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
                byte_order_mark: mark > 0,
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
        match self.encoding {
            utf16 if utf16 == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            utf16 if utf16 == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            other => other.encode(text).0.into_owned(),
        }
    }

    /// A code page is guessed from the letters in a file, so new letters can change the guess.
    pub fn reads_back(self, text: &str) -> bool {
        self.code_page().is_none()
            || Self::decode(&self.encode(text)).is_ok_and(|(read, _)| read == text)
    }

    pub fn escaping(self) -> Self {
        Self {
            escapes_all: true,
            ..self
        }
    }

    pub fn can_hold(self, c: char) -> bool {
        c.is_ascii()
            || self.code_page().is_none()
            || !self.escapes_all && {
                let text = c.to_string();
                self.encoding
                    .decode_without_bom_handling(&self.encode(&text))
                    .0
                    == text
            }
    }

    /// The name of the code page, if it is one. Files do not declare theirs, so it was guessed.
    pub fn code_page(self) -> Option<&'static str> {
        (![UTF_8, UTF_16LE, UTF_16BE].contains(&self.encoding)).then(|| self.encoding.name())
    }
}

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

/// UTF-8 with a few stray bytes is damaged. Reading it as a code page would garble the rest.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    if std::str::from_utf8(bytes).is_ok() {
        return true;
    }
    let sound = bytes
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars())
        .filter(|c| !c.is_ascii());
    sound.count()
        >= bytes
            .utf8_chunks()
            .filter(|chunk| !chunk.invalid().is_empty())
            .count()
}
