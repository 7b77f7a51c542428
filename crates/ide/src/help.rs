//! Hover, signature help, and the compiled modules that they draw on.
