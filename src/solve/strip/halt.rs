//! Why a recurrence gives no answer.

use crate::solve::instance::{Control, Ending};

/// The most memory that a recurrence's tables may take, in bytes.
pub(super) const MEMORY_LIMIT: f64 = 2e9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Halt {
    Stopped(Ending),
    /// The tables would take this many bytes.
    Memory(f64),
    /// A target is so nearly out of range that rounding decides.
    Rounding,
}

impl Halt {
    pub fn check(control: Control) -> Result<(), Self> {
        (control.must_stop)().map_or(Ok(()), |ending| Err(Self::Stopped(ending)))
    }

    pub fn check_memory(bytes: f64) -> Result<(), Self> {
        if bytes > MEMORY_LIMIT { Err(Self::Memory(bytes)) } else { Ok(()) }
    }
}
