//! The paper's methods for straight strips.
