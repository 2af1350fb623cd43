//! Room on the stack for deeply nested input.

/// Gives work that recurses over brackets or constructions the stack that the nesting limit needs.
pub fn with_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 20, 256 << 20, work)
}
