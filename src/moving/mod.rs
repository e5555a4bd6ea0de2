//! Moving lines, planes and quadrics, and matrices whose rank drops on a shape.
