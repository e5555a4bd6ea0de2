//! CAD files to models. The format is told by the content.

mod iges;
mod step;
