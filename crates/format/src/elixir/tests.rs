//! Tests of the Elixir formatter.
