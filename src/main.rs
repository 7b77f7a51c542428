//! The `elixir-analyzer` binary.

mod allocator;

fn main() -> std::process::ExitCode {
    cli::run()
}
