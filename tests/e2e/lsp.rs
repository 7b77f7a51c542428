//! The server, driven over its standard streams.

mod client;
mod completion;
mod configuration;
mod features;
mod limits;
mod protocol;
mod references;
mod semantic;
mod start_up;
mod stress;
mod typing;
mod workspace;
