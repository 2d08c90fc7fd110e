//! Standard output and standard error.

use std::{
    env,
    fmt::Display,
    io::{self, BufWriter, IsTerminal, Write},
};

use super::Failure;

/// Prints a line at once. Returns false if the reader has gone, which is no fault.
pub fn print(text: impl Display) -> Result<bool, Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    match writeln!(out, "{text}").and_then(|()| out.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Failure::Print(error)),
    }
}

/// Writes a labelled line to standard error. The message may quote anything from a user's file.
pub fn tell(label: &str, message: &str) {
    let in_colour = is_live() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let label = if in_colour { format!("\x1b[1m{label}:\x1b[0m") } else { format!("{label}:") };
    // Nothing is left to tell a failure to.
    let _ = writeln!(io::stderr(), "{label} {}", crate::printable(message));
}

/// Whether standard error is a terminal that can redraw a line.
pub fn is_live() -> bool {
    io::stderr().is_terminal() && env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Replaces the last line of the terminal, cut short where it would wrap.
pub fn redraw(line: &str) {
    let _ = write!(io::stderr(), "\r\x1b[K\x1b[?7l{line}\x1b[?7h");
}
