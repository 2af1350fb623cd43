//! Room on the stack for nested input, in proportion to its depth.

/// The bytes that work without any nesting may need.
const BASE: usize = 1 << 20;
/// The bytes for each level: several times what the largest recursive functions take in a debug
/// build.
const PER_LEVEL: usize = 40 << 10;

/// Runs work that recurses through so many levels of brackets or constructions. Ordinary input fits
/// the stack that is there. `None` if a larger one cannot be had.
pub fn with_stack_for<T>(levels: usize, work: impl FnOnce() -> T) -> Option<T> {
    let needed = BASE + levels * PER_LEVEL;
    if stacker::remaining_stack().is_some_and(|left| left >= needed) {
        return Some(work());
    }
    // `stacker` panics if the system refuses, so the same room is asked for once before. A thread
    // would not do for that: the C library may reserve 64 MB more for it, and keep them.
    let size = needed + 4 * BASE;
    drop(memmap2::MmapMut::map_anon(size + BASE).ok()?);
    Some(stacker::grow(size, work))
}
