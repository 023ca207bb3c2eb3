//! The binary, run as a user runs it.

mod channels;
mod events;
mod field;
mod files;
mod layouts;
mod machines;
mod manual;
mod models;
mod numbers;
mod outputs;
mod real_data;
mod released;
mod report;
mod soundscapes;
mod streams;
mod training;
#[cfg(unix)]
mod watch;
mod workspace;
