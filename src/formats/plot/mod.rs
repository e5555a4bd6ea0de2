//! Pictures: SVG for curves and polygons, PNG for surfaces.
