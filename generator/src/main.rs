//! The `cocors` command.

fn main() -> std::process::ExitCode {
    cocors::cli::main()
}
