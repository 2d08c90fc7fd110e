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
    fn Clp_dual(model: *mut c_void, values_pass: c_int) -> c_int;
    fn Clp_status(model: *mut c_void) -> c_int;
    fn Clp_getColSolution(model: *mut c_void) -> *const f64;
    fn Clp_getRowPrice(model: *mut c_void) -> *const f64;
}

/// How a run of the dual simplex method ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Optimal,
    Infeasible,
    OutOfIterations,
    Failed,
}

/// A linear programme whose matrix holds only ones, over non-negative variables.
pub struct Clp {
    raw: *mut c_void,
    columns: usize,
    rows: usize,
}

impl Clp {
    /// `entries` gives each column's rows, and `limits` each row's lower and upper limit.
    pub fn new(costs: &[f64], entries: &[Vec<u32>], limits: &[[f64; 2]]) -> Self {
        let indices: Vec<c_int> = entries.iter().flatten().map(|&row| row as c_int).collect();
        assert!(entries.len() == costs.len() && c_int::try_from(indices.len()).is_ok());
        assert!(indices.iter().all(|&row| (row as usize) < limits.len()));
        let mut starts = vec![0];
        for (column, rows) in entries.iter().enumerate() {
            starts.push(starts[column] + rows.len() as c_int);
        }
        let [lower, upper] =
            [0, 1].map(|end| limits.iter().map(|row| row[end]).collect::<Vec<_>>());
        let ones = vec![1.0; indices.len()];
        // SAFETY: the arrays have the lengths passed, every index is in range, and Clp copies them.
        // Null column limits mean 0 and infinity.
        let raw = unsafe {
            let raw = Clp_newModel();
            Clp_setLogLevel(raw, 0);
            Clp_scaling(raw, 0);
            Clp_setDualTolerance(raw, 1e-9);
            Clp_loadProblem(
                raw,
                costs.len() as c_int,
                limits.len() as c_int,
                starts.as_ptr(),
                indices.as_ptr(),
                ones.as_ptr(),
                std::ptr::null(),
                std::ptr::null(),
                costs.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
            );
            raw
        };
        Self { raw, columns: costs.len(), rows: limits.len() }
    }

    pub fn push_row(&mut self, columns: &[u32], [lower, upper]: [f64; 2]) {
        assert!(columns.iter().all(|&column| (column as usize) < self.columns));
        let indices: Vec<c_int> = columns.iter().map(|&column| column as c_int).collect();
        let (starts, ones) = ([0, indices.len() as c_int], vec![1.0; indices.len()]);
        // SAFETY: one row, whose arrays have the length in `starts` and whose indices are in range.
        unsafe {
            Clp_addRows(
                self.raw,
                1,
                &lower,
                &upper,
                starts.as_ptr(),
                indices.as_ptr(),
                ones.as_ptr(),
            );
        }
        self.rows += 1;
    }

    pub fn pop_row(&mut self) {
        if let Some(last) = self.rows.checked_sub(1) {
            // SAFETY: the row exists.
            unsafe { Clp_deleteRows(self.raw, 1, &(last as c_int)) };
            self.rows = last;
        }
    }

    /// Runs the dual simplex method from the last basis. Clp's general entry point is avoided
    /// because it installs a signal handler.
    pub fn pivot(&mut self, most_iterations: c_int) -> Outcome {
        // SAFETY: the model is live.
        let status = unsafe {
            Clp_setMaximumIterations(self.raw, most_iterations);
            Clp_dual(self.raw, 0);
            Clp_status(self.raw)
        };
        match status {
            0 => Outcome::Optimal,
            1 => Outcome::Infeasible,
            3 => Outcome::OutOfIterations,
            _ => Outcome::Failed,
        }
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

/// # Safety
/// Unless null, `start` must point to `length` numbers that outlive `'a`.
unsafe fn borrowed<'a>(start: *const f64, length: usize) -> &'a [f64] {
    // SAFETY: the caller's promise.
    if start.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(start, length) } }
}

impl Drop for Clp {
    fn drop(&mut self) {
        // SAFETY: the model is live, and is not used again.
        unsafe { Clp_deleteModel(self.raw) }
    }
}
