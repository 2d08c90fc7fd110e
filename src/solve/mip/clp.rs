//! The C interface of COIN-OR Clp. The only unsafe code in the crate is here.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};

use clp_src as _;

unsafe extern "C" {
    fn Clp_newModel() -> *mut c_void;
    fn Clp_deleteModel(model: *mut c_void);
    fn Clp_setLogLevel(model: *mut c_void, level: c_int);
    fn Clp_scaling(model: *mut c_void, mode: c_int);
    fn Clp_setDualTolerance(model: *mut c_void, tolerance: f64);
    fn Clp_setMaximumIterations(model: *mut c_void, iterations: c_int);
    fn Clp_loadProblem(
        model: *mut c_void,
        columns: c_int,
        rows: c_int,
        starts: *const c_int,
        indices: *const c_int,
        values: *const f64,
        column_lower: *const f64,
        column_upper: *const f64,
        costs: *const f64,
        row_lower: *const f64,
        row_upper: *const f64,
    );
    fn Clp_addRows(
        model: *mut c_void,
        count: c_int,
        lower: *const f64,
        upper: *const f64,
        starts: *const c_int,
        indices: *const c_int,
        values: *const f64,
    );
    fn Clp_deleteRows(model: *mut c_void, count: c_int, which: *const c_int);
    fn Clp_deleteColumns(model: *mut c_void, count: c_int, which: *const c_int);
    fn Clp_statusArray(model: *mut c_void) -> *const u8;
    fn Clp_copyinStatus(model: *mut c_void, statuses: *const u8);
    fn Clp_numberIterations(model: *mut c_void) -> c_int;
    fn Clp_dual(model: *mut c_void, values_pass: c_int) -> c_int;
    fn Clp_status(model: *mut c_void) -> c_int;
    fn Clp_getColSolution(model: *mut c_void) -> *const f64;
    fn Clp_getRowPrice(model: *mut c_void) -> *const f64;
}

/// Clp's status for a run that has used up its pivots.
const OUT_OF_ITERATIONS: c_int = 3;

/// Clp's status for a basic column or row.
pub const BASIC: u8 = 1;

/// A linear programme over non-negative variables.
pub struct Clp {
    raw: *mut c_void,
    columns: usize,
    rows: usize,
}

impl Clp {
    /// With no rows.
    pub fn new(costs: &[f64]) -> Self {
        let starts = vec![0; costs.len() + 1];
        // SAFETY: every column is empty, so no entry is read. Null column limits mean 0 and infinity.
        let raw = unsafe {
            let raw = Clp_newModel();
            Clp_setLogLevel(raw, 0);
            Clp_scaling(raw, 0);
            Clp_setDualTolerance(raw, 1e-9);
            Clp_loadProblem(
                raw,
                costs.len() as c_int,
                0,
                starts.as_ptr(),
                [0].as_ptr(),
                [0.0].as_ptr(),
                std::ptr::null(),
                std::ptr::null(),
                costs.as_ptr(),
                std::ptr::null(),
                std::ptr::null(),
            );
            raw
        };
        Self { raw, columns: costs.len(), rows: 0 }
    }

    /// Appends rows, each as its columns with their coefficients, and its lower limit.
    pub fn add_rows(&mut self, rows: impl IntoIterator<Item = (Vec<(u32, f64)>, f64)>) {
        let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        for (entries, least) in rows {
            assert!(entries.iter().all(|&(column, _)| (column as usize) < self.columns));
            indices.extend(entries.iter().map(|&(column, _)| column as c_int));
            values.extend(entries.iter().map(|&(_, value)| value));
            assert!(c_int::try_from(indices.len()).is_ok());
            starts.push(indices.len() as c_int);
            lower.push(least);
            upper.push(f64::MAX);
        }
        // SAFETY: the arrays have the lengths passed, and every index is in range.
        unsafe {
            Clp_addRows(
                self.raw,
                lower.len() as c_int,
                lower.as_ptr(),
                upper.as_ptr(),
                starts.as_ptr(),
                indices.as_ptr(),
                values.as_ptr(),
            );
        }
        self.rows += lower.len();
    }

    /// The later rows move up.
    pub fn delete_rows(&mut self, rising: &[u32]) {
        let which = indices_below(self.rows, rising);
        // SAFETY: the rows exist, and none is named twice.
        unsafe { Clp_deleteRows(self.raw, which.len() as c_int, which.as_ptr()) };
        self.rows -= which.len();
    }

    /// The later columns move up.
    pub fn delete_columns(&mut self, rising: &[u32]) {
        let which = indices_below(self.columns, rising);
        // SAFETY: the columns exist, and none is named twice.
        unsafe { Clp_deleteColumns(self.raw, which.len() as c_int, which.as_ptr()) };
        self.columns -= which.len();
    }

    /// The status of each column, and then of each row.
    pub fn basis(&self) -> Vec<u8> {
        // SAFETY: Clp keeps a status for each column and row, or none at all.
        unsafe { borrowed(Clp_statusArray(self.raw), self.columns + self.rows) }.to_vec()
    }

    /// Goes back to a basis of the same columns. Rows that were added since are basic.
    pub fn restore(&mut self, mut statuses: Vec<u8>) {
        statuses.resize(self.columns + self.rows, BASIC);
        // SAFETY: there is a status for each column and row, and Clp copies them.
        unsafe { Clp_copyinStatus(self.raw, statuses.as_ptr()) };
    }

    /// Runs the dual simplex method from the last basis. Clp's general entry point is avoided
    /// because it installs a signal handler. False if it ran out of pivots.
    pub fn pivot(&mut self, most_iterations: c_int) -> bool {
        // SAFETY: the model is live.
        let status = unsafe {
            Clp_setMaximumIterations(self.raw, most_iterations);
            Clp_dual(self.raw, 0);
            Clp_status(self.raw)
        };
        status != OUT_OF_ITERATIONS
    }

    /// How many pivots the last run took.
    pub fn pivots(&self) -> usize {
        // SAFETY: the model is live.
        unsafe { Clp_numberIterations(self.raw) as usize }
    }

    pub fn values(&self) -> &[f64] {
        // SAFETY: Clp keeps a value for each column until the model is next changed.
        unsafe { borrowed(Clp_getColSolution(self.raw), self.columns) }
    }

    pub fn prices(&self) -> &[f64] {
        // SAFETY: Clp keeps a price for each row until the model is next changed.
        unsafe { borrowed(Clp_getRowPrice(self.raw), self.rows) }
    }
}

fn indices_below(limit: usize, rising: &[u32]) -> Vec<c_int> {
    assert!(rising.is_sorted_by(|a, b| a < b) && rising.iter().all(|&at| (at as usize) < limit));
    rising.iter().map(|&at| at as c_int).collect()
}

/// # Safety
/// Unless null, `start` must point to `length` numbers that outlive `'a`.
unsafe fn borrowed<'a, T>(start: *const T, length: usize) -> &'a [T] {
    // SAFETY: the caller's promise.
    if start.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(start, length) } }
}

// SAFETY: a model keeps nothing that belongs to a thread.
unsafe impl Send for Clp {}

impl Drop for Clp {
    fn drop(&mut self) {
        // SAFETY: the model is live, and is not used again.
        unsafe { Clp_deleteModel(self.raw) }
    }
}
