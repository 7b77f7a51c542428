//! The server, driven over its standard streams.

mod client;
mod completion;
mod features;
mod protocol;
mod references;
mod stress;
mod typing;
mod workspace;
