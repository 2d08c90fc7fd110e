//! Draws a plan as a map.
