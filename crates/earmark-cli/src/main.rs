//! The `earmark` command.

fn main() -> std::process::ExitCode {
    earmark_cli::main(std::env::args_os()).into()
}
