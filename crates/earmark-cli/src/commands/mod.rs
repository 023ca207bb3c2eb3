//! One module a command: its arguments and what it does.

pub mod answers;
mod batch;
pub mod demo;
pub mod diagnose;
pub mod evaluate;
pub mod events;
pub mod features;
pub mod inspect;
pub mod listen;
pub mod models;
pub mod predict;
pub mod train;
pub mod update;
pub mod watch;
