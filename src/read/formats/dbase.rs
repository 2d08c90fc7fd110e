//! The dBASE table that holds a Shapefile's attributes. Every cell is read as text.

use std::slice::ChunksExact;

use super::bytes::{Bytes, Field};
use crate::read::collect::Attribute;
use crate::read::text::{self, Charset};

const DESCRIPTOR_BYTES: usize = 32;

struct Column {
    name: String,
    width: usize,
    is_number: bool,
}

pub(super) struct Table<'a> {
    columns: Vec<Column>,
    records: ChunksExact<'a, u8>,
    encoding: Option<Charset>,
    /// Whether some text was neither UTF-8 nor in a stated encoding.
    pub guessed: bool,
}

impl<'a> Table<'a> {
    pub fn open(file: &'a [u8], encoding: Option<Charset>, shapes: usize) -> Field<Self> {
        let mut bytes = Bytes::little_endian(file);
        bytes.take(4)?;
        let count = bytes.integer()?;
        let header_length = usize::from(u16::from_le_bytes(bytes.array()?));
        let record_length = usize::from(u16::from_le_bytes(bytes.array()?));
        let language = bytes.take(20)?[17];
        let descriptors = bytes.take(header_length.saturating_sub(DESCRIPTOR_BYTES))?;
        if count != shapes {
            return Err("it does not have one record for each shape");
        }
        let records =
            bytes.take(count.saturating_mul(record_length))?.chunks_exact(record_length.max(1));
        let encoding = encoding.or_else(|| code_page(language));
        let mut table = Self { columns: Vec::new(), records, encoding, guessed: false };
        for descriptor in descriptors
            .chunks_exact(DESCRIPTOR_BYTES)
            .take_while(|descriptor| descriptor[0] != b'\r')
        {
            let name =
                table.decode(descriptor[..11].split(|&byte| byte == 0).next().unwrap_or_default());
            let is_number = matches!(descriptor[11], b'N' | b'F');
            table.columns.push(Column { name, width: descriptor[16].into(), is_number });
        }
        let fits = table.columns.iter().map(|column| column.width).sum::<usize>() < record_length;
        if fits { Ok(table) } else { Err("its columns are wider than its records") }
    }

    /// None for a record that is marked as deleted.
    pub fn next_record(&mut self) -> Option<Vec<Attribute<'static>>> {
        let (_, mut rest) =
            self.records.next()?.split_first().filter(|(flag, _)| **flag != b'*')?;
        let mut attributes = Vec::new();
        for index in 0..self.columns.len() {
            let text = self.decode(rest.split_off(..self.columns[index].width)?);
            let column = &self.columns[index];
            let text = text.trim_matches([' ', '\0']);
            let value = if column.is_number { number_text(text) } else { text };
            attributes.push((column.name.clone().into(), value.to_owned().into()));
        }
        Some(attributes)
    }

    fn decode(&mut self, bytes: &[u8]) -> String {
        let mut decoded = String::new();
        match self.encoding {
            Some(encoding) => decoded = encoding.decode(bytes),
            None => self.guessed |= text::push_lenient(bytes, &mut decoded),
        }
        decoded
    }
}

/// Asterisks stand for no value, and the zeros that fill the decimals would spoil an id.
fn number_text(text: &str) -> &str {
    if text.contains('.') && !text.contains(['e', 'E']) {
        text.trim_end_matches('0').trim_end_matches('.')
    } else {
        text.trim_matches('*')
    }
}

/// The code page of a language driver id. The common 0x57 means only "the writer's own".
fn code_page(language: u8) -> Option<Charset> {
    Charset::named(match language {
        0x01 => "437",
        0x02 => "850",
        0x1f | 0x64 => "852",
        0x66 => "865",
        0x6a => "737",
        0x6b => "857",
        0x03 | 0x58 | 0x59 => "1252",
        0x13 | 0x7b => "932",
        0x4d | 0x7a => "936",
        0x4e | 0x79 => "949",
        0x4f | 0x78 => "950",
        0x26 | 0x65 => "866",
        0xc8 => "1250",
        0xc9 => "1251",
        0xca => "1254",
        0xcb => "1253",
        _ => return None,
    })
}
