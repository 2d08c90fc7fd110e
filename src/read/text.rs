//! Decodes bytes into text, a block at a time.

use std::io::Read;

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use oem_cp::{code_table::DECODING_TABLE_CP_MAP, code_table_type::TableType};

use super::collect::Collector;
use super::fault::{Outcome, quoted};
use super::input::Input;
use super::limits;
use crate::settings::ENCODING;

const BLOCK_BYTES: u64 = 1 << 20;

pub(super) fn guessed_encoding() -> String {
    format!(
        "some of its text is not UTF-8 and was read as Windows-1252; if ids or names look wrong, \
         give {ENCODING}"
    )
}

/// An encoding of the web, or a code page of DOS, which the web lacks.
#[derive(Clone, Copy)]
pub(super) enum Charset {
    Web(&'static Encoding),
    Dos(&'static TableType),
}

impl Charset {
    pub fn named(name: &str) -> Option<Self> {
        let page = || name.trim_start_matches(|c: char| !c.is_ascii_digit()).parse().ok();
        let dos = || DECODING_TABLE_CP_MAP.get(&page()?).map(Self::Dos);
        encoding_named(name).map(Self::Web).or_else(dos)
    }

    pub fn decode(self, bytes: &[u8]) -> String {
        match self {
            Self::Web(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
            Self::Dos(table) => table.decode_string_lossy(bytes),
        }
    }
}

/// The encoding with this label, or with this Windows code page: `ANSI 1252`, `cp932`, `88591`.
fn encoding_named(name: &str) -> Option<&'static Encoding> {
    let labelled = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    let digits: String = name.chars().filter(char::is_ascii_digit).collect();
    labelled(name).or_else(|| match digits.as_str() {
        "8" | "65001" => Some(UTF_8),
        "932" => labelled("shift_jis"),
        "936" => labelled("gbk"),
        "950" => labelled("big5"),
        "866" => labelled("ibm866"),
        "1" => name.to_lowercase().starts_with("latin").then_some(WINDOWS_1252),
        _ => match digits.strip_prefix("8859") {
            Some(part) => labelled(&format!("iso-8859-{part}")),
            None => labelled(&format!("windows-{digits}")),
        },
    })
}

pub(super) fn chosen_encoding(option: Option<&str>) -> Outcome<Option<Charset>> {
    let unknown = |name| {
        format!("{ENCODING} {} is unknown; try utf-8, windows-1252 or shift_jis", quoted(name))
    };
    option.map(|name| Charset::named(name).ok_or_else(|| unknown(name).into())).transpose()
}

/// The encoding that a file shows by a byte-order mark, by its zero bytes or in an XML declaration.
pub(super) fn marked_encoding(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        _ if let Some((encoding, _)) = Encoding::for_bom(head) => Some(encoding),
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => {
            let text = String::from_utf8_lossy(head.strip_prefix(b"<?xml")?);
            let (_, value) = text.split_once("?>")?.0.split_once("encoding")?;
            // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
            encoding_named(value.split(['"', '\'']).nth(1)?).map(Encoding::output_encoding)
        }
    }
}

/// Appends UTF-8, with any other byte taken as Windows-1252. Returns whether there was one.
pub(super) fn push_lenient(bytes: &[u8], text: &mut String) -> bool {
    if let Ok(valid) = str::from_utf8(bytes) {
        text.push_str(valid);
        return false;
    }
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    true
}

pub(super) struct TextStream {
    bytes: Box<dyn Read + Send>,
    /// None for UTF-8.
    decoder: Option<Decoder>,
    dos: Option<Charset>,
    block: Vec<u8>,
    started: bool,
    pub ended: bool,
    pub guessed: bool,
}

impl TextStream {
    pub fn new(input: Input, option: Option<&str>) -> Outcome<Self> {
        let encoding = marked_encoding(input.head()).map(Charset::Web).or(chosen_encoding(option)?);
        let (decoder, dos) = match encoding {
            Some(Charset::Web(encoding)) => {
                ((encoding != UTF_8).then(|| encoding.new_decoder()), None)
            }
            dos => (None, dos),
        };
        let bytes = input.into_stream();
        Ok(Self {
            bytes,
            decoder,
            dos,
            block: Vec::new(),
            started: false,
            ended: false,
            guessed: false,
        })
    }

    /// Appends the next block of text.
    pub fn read_block(&mut self, text: &mut String) -> Outcome<()> {
        let count = self.bytes.by_ref().take(BLOCK_BYTES).read_to_end(&mut self.block)?;
        self.ended = (count as u64) < BLOCK_BYTES;
        if let Some(decoder) = &mut self.decoder {
            text.reserve(3 * count + 16);
            let (result, _) =
                decoder.decode_to_string_without_replacement(&self.block, text, self.ended);
            if result != DecoderResult::InputEmpty {
                let name = decoder.encoding().name();
                return Err(format!("it is not {name} text throughout; check {ENCODING}").into());
            }
            self.block.clear();
        } else if let Some(page) = self.dos {
            text.push_str(&page.decode(&self.block));
            self.block.clear();
        } else {
            // The block may end inside a character, so its last one waits for the next block.
            let last = self.block.iter().rev().take(4).position(|byte| byte & 0xc0 != 0x80);
            let end = self.block.len() - last.filter(|_| !self.ended).map_or(0, |back| back + 1);
            let block = &self.block[..end];
            let unmarked = block.strip_prefix("\u{feff}".as_bytes()).filter(|_| !self.started);
            self.guessed |= push_lenient(unmarked.unwrap_or(block), text);
            self.block.drain(..end);
        }
        self.started = true;
        Ok(())
    }
}

/// The whole text of an input.
pub(super) fn read_all(input: Input, collector: &mut Collector) -> Outcome<String> {
    input.check_size()?;
    let mut stream = TextStream::new(input, collector.request.source.encoding.as_deref())?;
    let mut text = String::new();
    while !stream.ended {
        stream.read_block(&mut text)?;
        limits::check_document(text.len() as u64)?;
    }
    if stream.guessed {
        collector.warn(guessed_encoding());
    }
    Ok(text)
}

/// Skips what comes before the data in text that was copied from a page or a script.
pub(super) fn without_preamble(text: &str) -> &str {
    let mut rest = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{1e}');
    while rest.starts_with("//") || rest.starts_with("```") {
        rest = rest.split_once(['\n', '\r']).map_or("", |(_, after)| after.trim_start());
    }
    rest
}
