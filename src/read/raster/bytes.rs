//! Bytes that can be read at any offset, from any thread.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use tempfile::SpooledTempFile;

use crate::read::fault::Outcome;

/// What is unpacked beyond this goes to a temporary file.
const SPOOL_MEMORY: usize = 64 << 20;

/// Holds whatever had to be unpacked or parsed before it could be read in pieces.
#[derive(Clone)]
pub(super) struct Spool(Arc<Mutex<SpooledTempFile>>);

impl Spool {
    pub fn new() -> Self {
        Self(Arc::new(Mutex::new(SpooledTempFile::new(SPOOL_MEMORY))))
    }

    pub fn append(&self, fill: impl FnOnce(&mut dyn Write) -> Outcome<()>) -> Outcome<Bytes> {
        let mut file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let start = file.seek(SeekFrom::End(0))?;
        let mut writer = BufWriter::with_capacity(1 << 16, &mut *file);
        fill(&mut writer)?;
        let len = writer.stream_position()? - start;
        Ok(Bytes { home: Home::Spool(self.clone(), start), len, at: 0 })
    }
}

#[derive(Clone)]
enum Home {
    /// Opened for each read, since a folder may hold more tiles than can be open at once.
    File(Arc<Path>),
    Spool(Spool, u64),
}

#[derive(Clone)]
pub(super) struct Bytes {
    home: Home,
    pub len: u64,
    /// Where [`Read`] goes on.
    at: u64,
}

impl Bytes {
    pub fn of_file(path: &Path) -> io::Result<Self> {
        Ok(Self { home: Home::File(path.into()), len: path.metadata()?.len(), at: 0 })
    }

    /// Fills each buffer from its offset.
    pub fn gather<'a>(
        &self,
        parts: impl IntoIterator<Item = (u64, &'a mut [u8])>,
    ) -> io::Result<()> {
        fn fill<'a>(
            mut file: impl Read + Seek,
            [start, len]: [u64; 2],
            parts: impl IntoIterator<Item = (u64, &'a mut [u8])>,
        ) -> io::Result<()> {
            parts.into_iter().try_for_each(|(offset, buffer)| {
                if offset.saturating_add(buffer.len() as u64) > len {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
                file.seek(SeekFrom::Start(start + offset))?;
                file.read_exact(buffer)
            })
        }
        match &self.home {
            Home::File(path) => fill(File::open(path)?, [0, self.len], parts),
            Home::Spool(spool, start) => {
                let mut file = spool.0.lock().unwrap_or_else(PoisonError::into_inner);
                fill(&mut *file, [*start, self.len], parts)
            }
        }
    }
}

impl Read for Bytes {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.len.saturating_sub(self.at).min(buffer.len() as u64);
        if count > 0 {
            self.gather([(self.at, &mut buffer[..count as usize])])?;
        }
        self.at += count;
        Ok(count as usize)
    }
}

impl Seek for Bytes {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let at = match to {
            SeekFrom::Start(at) => Some(at),
            SeekFrom::End(step) => self.len.checked_add_signed(step),
            SeekFrom::Current(step) => self.at.checked_add_signed(step),
        };
        self.at = at.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.at)
    }
}

impl tiff_reader::source::TiffSource for Bytes {
    fn len(&self) -> u64 {
        self.len
    }

    fn read_exact_at(&self, offset: u64, len: usize) -> tiff_reader::error::Result<Vec<u8>> {
        let failed = |error| tiff_reader::TiffError::Io(error, format!("byte {offset}"));
        if len as u64 > self.len {
            return Err(failed(io::ErrorKind::UnexpectedEof.into()));
        }
        let mut buffer = vec![0; len];
        self.gather([(offset, &mut buffer[..])]).map_err(failed)?;
        Ok(buffer)
    }
}
