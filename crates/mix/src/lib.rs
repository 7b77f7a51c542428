//! Reads `mix.exs` and `.formatter.exs` without running them.
