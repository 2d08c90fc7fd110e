//! Turns the panic of another crate's decoder, on a damaged file, into an error.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::read::fault::{Fault, Outcome};

thread_local!(static IS_GUARDED: Cell<bool> = const { Cell::new(false) });

pub(super) fn guarded<T>(format: &str, decode: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    // Every other panic is still reported as it was.
    static QUIET: Once = Once::new();
    QUIET.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_GUARDED.get() {
                report(panic);
            }
        }));
    });
    let before = IS_GUARDED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    IS_GUARDED.set(before);
    outcome.unwrap_or_else(|_| Err(Fault::corrupt(format, "its parts contradict each other")))
}
