//! Pages to look at, each one file with nothing to fetch.
//!
//! The templates escape all text. The charts go in unescaped, so no user's text is ever drawn in
//! them: classes appear there by colour and number, and their names in the legends.

mod charts;
mod confusion;
mod dates;
mod diagnosis;
mod evaluation;
mod excerpt;
mod figures;
mod palette;
mod review;
mod sonogram;
mod spectra;
mod tables;
mod timeline;
mod trend;

pub use diagnosis::diagnosis;
pub use evaluation::evaluation;
pub use timeline::{Timeline, Traced, Tracer};
pub use trend::Trend;
