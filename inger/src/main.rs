//! The `inger` command.

fn main() -> std::process::ExitCode {
    inger::driver::main()
}
