//! Checks a plan against its problem, sharing no search with the methods.
