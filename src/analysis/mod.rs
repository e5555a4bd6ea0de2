//! The dimension and degree of an image, the degree of the map, its base points and their seam curves.
