//! Formats Elixir and HEEx as `mix format` does.
