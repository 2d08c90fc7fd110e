//! One column of one row group, read a batch of rows at a time.

use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::{ByteArray, DataType, FixedLenByteArray, Int96};
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::ColumnDescPtr;

use super::value::{Meaning, Value};

#[derive(Default)]
struct Buffers {
    flags: Vec<bool>,
    shorts: Vec<i32>,
    longs: Vec<i64>,
    stamps: Vec<Int96>,
    singles: Vec<f32>,
    doubles: Vec<f64>,
    bytes: Vec<ByteArray>,
    fixed: Vec<FixedLenByteArray>,
}

pub(super) struct Column {
    reader: ColumnReader,
    buffers: Buffers,
    levels: Vec<i16>,
    /// The level of a value that is not null.
    defined: i16,
    /// Each row's place in the buffer. Empty if no row is null.
    slots: Vec<u32>,
    meaning: Meaning,
    /// In a column of lists, the depth of the list that each entry goes on with; 0 starts a row.
    pub repeats: Vec<i16>,
    /// Rows to pass over before the next are read.
    pub skipped: usize,
}

impl Column {
    pub fn new(column: ColumnDescPtr, pages: Box<dyn PageReader>) -> Self {
        Self {
            buffers: Buffers::default(),
            levels: Vec::new(),
            defined: column.max_def_level(),
            slots: Vec::new(),
            meaning: Meaning::of(&column),
            repeats: Vec::new(),
            skipped: 0,
            reader: get_column_reader(column, Box::new(Checked(pages))),
        }
    }

    pub fn read(&mut self, rows: usize) -> Result<()> {
        fn fill<T: DataType>(
            reader: &mut ColumnReaderImpl<T>,
            values: &mut Vec<T::T>,
            (skipped, rows, levels, repeats): (usize, usize, &mut Vec<i16>, &mut Vec<i16>),
        ) -> Result<(usize, usize, usize)> {
            values.clear();
            levels.clear();
            repeats.clear();
            reader.skip_records(skipped)?;
            reader.read_records(rows, Some(levels), Some(repeats), values)
        }
        let (into, task) = (
            &mut self.buffers,
            (std::mem::take(&mut self.skipped), rows, &mut self.levels, &mut self.repeats),
        );
        let (read, values, entries) = match &mut self.reader {
            ColumnReader::BoolColumnReader(reader) => fill(reader, &mut into.flags, task)?,
            ColumnReader::Int32ColumnReader(reader) => fill(reader, &mut into.shorts, task)?,
            ColumnReader::Int64ColumnReader(reader) => fill(reader, &mut into.longs, task)?,
            ColumnReader::FloatColumnReader(reader) => fill(reader, &mut into.singles, task)?,
            ColumnReader::DoubleColumnReader(reader) => fill(reader, &mut into.doubles, task)?,
            ColumnReader::ByteArrayColumnReader(reader) => fill(reader, &mut into.bytes, task)?,
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                fill(reader, &mut into.fixed, task)?
            }
            ColumnReader::Int96ColumnReader(reader) => fill(reader, &mut into.stamps, task)?,
        };
        self.slots.clear();
        if values < entries {
            let mut next = 0;
            self.slots.extend(self.levels.iter().map(|&level| {
                next += u32::from(level == self.defined);
                if level == self.defined { next - 1 } else { u32::MAX }
            }));
        }
        if read == rows { Ok(()) } else { Err(ParquetError::EOF("a column lacks rows".into())) }
    }

    #[inline]
    pub fn get(&self, row: usize) -> Value<'_> {
        let (from, at) = (&self.buffers, self.slots.get(row).map_or(row, |&slot| slot as usize));
        let value = match self.reader {
            ColumnReader::DoubleColumnReader(_) => {
                from.doubles.get(at).map(|&it| Value::Double(it))
            }
            ColumnReader::FloatColumnReader(_) => from.singles.get(at).map(|&it| Value::Single(it)),
            ColumnReader::Int32ColumnReader(_) => {
                from.shorts.get(at).map(|&it| Value::Whole(it.into()))
            }
            ColumnReader::Int64ColumnReader(_) => {
                from.longs.get(at).map(|&it| Value::Whole(it.into()))
            }
            ColumnReader::ByteArrayColumnReader(_) => {
                from.bytes.get(at).map(|it| Value::Bytes(it.data()))
            }
            ColumnReader::FixedLenByteArrayColumnReader(_) => {
                from.fixed.get(at).map(|it| Value::Bytes(it.data()))
            }
            ColumnReader::BoolColumnReader(_) => {
                from.flags.get(at).map(|&it| Value::Bytes(if it { b"true" } else { b"false" }))
            }
            ColumnReader::Int96ColumnReader(_) => {
                from.stamps.get(at).map(|it| Value::Whole(it.to_micros().into()))
            }
        };
        value.map_or(Value::Null, |value| self.meaning.give(value))
    }
}

/// Refuses a dictionary that claims more values than it has bits, before room is made for them.
struct Checked(Box<dyn PageReader>);

impl Iterator for Checked {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Result<Page>> {
        self.get_next_page().transpose()
    }
}

impl PageReader for Checked {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        match self.0.get_next_page()? {
            Some(Page::DictionaryPage { buf, num_values, .. })
                if num_values as usize > 8 * buf.len() =>
            {
                Err(ParquetError::EOF("a dictionary lacks values".into()))
            }
            page => Ok(page),
        }
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.0.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.0.skip_next_page()
    }
}
