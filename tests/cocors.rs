//! The `cocors` command, built where the tests can find it.

fn main() -> std::process::ExitCode {
    cocors::cli::main()
}
