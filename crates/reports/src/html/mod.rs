//! Pages to look at, each one file with nothing to fetch.
//!
//! The templates escape all text. The charts go in unescaped, so no user's text is ever drawn in
//! them: classes appear there by colour and number, and their names in the legends.

mod charts;
mod confusion;
mod evaluation;
mod excerpt;
mod figures;
mod palette;
mod sonogram;
mod spectra;
mod tables;
mod timeline;

pub use evaluation::evaluation;
pub use timeline::{Timeline, Traced, Tracer};
