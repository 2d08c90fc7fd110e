//! The `riparian` command.

/// The search allocates from several threads at once, which this does faster than the system's.
#[cfg(not(feature = "python"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    riparian::run_command(std::env::args_os()).into()
}
