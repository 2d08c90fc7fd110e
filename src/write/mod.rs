//! Writes plans in the formats that users open.
