//! IGES files.
