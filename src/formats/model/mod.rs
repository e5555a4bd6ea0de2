//! CAD files to models. The format is told by the content.
