//! A table with its title and remarks, for the terminal and the map alike.

use std::fmt;

use serde::Serialize;

use crate::text::{Table, inert};

#[derive(Serialize)]
pub(crate) struct Chapter {
    pub title: &'static str,
    pub table: Table,
    pub remarks: Vec<String>,
}

/// Ends with an empty line.
impl fmt::Display for Chapter {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}\n{}", self.title, self.table)?;
        self.remarks.iter().try_for_each(|remark| writeln!(out, "  {}", inert(remark)))?;
        writeln!(out)
    }
}
