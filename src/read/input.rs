//! Opens files and standard input, and unpacks gzip and Zstandard on the way.

use std::fs::File;
use std::io::{self, Cursor, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use flate2::read::MultiGzDecoder;

use super::fault::Outcome;
use super::limits;

/// Enough to tell a format and an encoding.
const HEAD_BYTES: u64 = 1 << 16;

type Stream = Box<dyn Read + Send>;

/// A stream of bytes whose start can be looked at.
pub(super) struct Input {
    head: Vec<u8>,
    rest: Stream,
    /// Known for a plain file on disk, which may have others beside it.
    pub path: Option<PathBuf>,
    size: u64,
}

impl Input {
    pub fn open(path: &Path) -> Outcome<Self> {
        if path == Path::new("-") {
            return Self::new(Box::new(io::stdin()))?.unpacked();
        }
        if path.is_dir() {
            return Err("it is a folder; name a file in it".into());
        }
        let file = File::open(path).map_err(|error| match error.kind() {
            ErrorKind::NotFound => "there is no such file".to_owned(),
            _ => format!("it cannot be opened: {error}"),
        })?;
        let size = file.metadata()?.len();
        Self { path: Some(path.to_owned()), size, ..Self::new(Box::new(file))? }.unpacked()
    }

    pub fn from_bytes(bytes: Vec<u8>) -> Outcome<Self> {
        Self::new(Box::new(Cursor::new(bytes)))
    }

    fn new(mut rest: Stream) -> Outcome<Self> {
        let mut head = Vec::new();
        rest.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        Ok(Self { head, rest, path: None, size: 0 })
    }

    pub fn unpacked(self) -> Outcome<Self> {
        let packed = Arc::new(AtomicU64::new(0));
        let counted = |input: Self| Counted(input.into_stream(), packed.clone());
        let (format, decoder): (_, Stream) = match self.head[..] {
            [0x1f, 0x8b, ..] => ("gzip", Box::new(MultiGzDecoder::new(counted(self)))),
            #[cfg(feature = "zstd")]
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                ("Zstandard", Box::new(zstd::Decoder::new(counted(self))?))
            }
            _ => return Ok(self),
        };
        Self::new(Box::new(Unpacker { format, decoder, packed, unpacked: 0 }))
    }

    pub fn head(&self) -> &[u8] {
        &self.head
    }

    pub fn into_stream(self) -> Stream {
        Box::new(Cursor::new(self.head).chain(self.rest))
    }

    /// Refuses, before any of it is read, a file that is too large to hold whole.
    pub fn check_size(&self) -> Outcome<()> {
        Ok(limits::check_document(self.size)?)
    }

    pub fn into_bytes(mut self) -> Outcome<Vec<u8>> {
        self.check_size()?;
        while self.rest.by_ref().take(1 << 20).read_to_end(&mut self.head)? > 0 {
            limits::check_document(self.head.len() as u64)?;
        }
        Ok(self.head)
    }
}

struct Counted(Stream, Arc<AtomicU64>);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| _ = self.1.fetch_add(count as u64, Relaxed))
    }
}

struct Unpacker {
    format: &'static str,
    decoder: Stream,
    packed: Arc<AtomicU64>,
    unpacked: u64,
}

impl Read for Unpacker {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer).map_err(|error| {
            io::Error::other(format!("the {} file is cut short or corrupt ({error})", self.format))
        })?;
        self.unpacked += count as u64;
        limits::check_expansion(self.packed.load(Relaxed), self.unpacked)
            .map_err(io::Error::other)?;
        Ok(count)
    }
}
