//! The `knap` program. It counts its allocations, so that a statement can stop at the memory limit.

#[global_allocator]
static ALLOCATOR: cap::Cap<mimalloc::MiMalloc> = cap::Cap::new(mimalloc::MiMalloc, usize::MAX);

fn main() -> std::process::ExitCode {
    knap::main(|| ALLOCATOR.allocated())
}
