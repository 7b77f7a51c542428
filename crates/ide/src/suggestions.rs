//! Completion of names in Elixir and in templates.
