//! Turns the panic of another crate's decoder, on a damaged file, into an error.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

use crate::read::fault::{Fault, Outcome};

thread_local!(static IS_GUARDED: Cell<bool> = const { Cell::new(false) });

/// Whether a panic on this thread will become an error. The panic hook is the program's own, so
/// only the command uses this, to keep quiet.
#[cfg(feature = "cli")]
pub(crate) fn is_guarded() -> bool {
    IS_GUARDED.get()
}

#[cfg_attr(not(any(feature = "flatgeobuf", feature = "parquet")), allow(dead_code))]
pub(super) fn guarded<T>(format: &str, decode: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    let before = IS_GUARDED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    IS_GUARDED.set(before);
    outcome.unwrap_or_else(|_| Err(Fault::corrupt(format, "its parts contradict each other")))
}
