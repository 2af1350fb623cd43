//! A fixed stand-in for random numbers, so that every run makes the same choices.

/// A bijection in its first argument (the finaliser of SplitMix64).
#[inline]
pub fn scramble(value: u32, round: u32) -> u64 {
    let mut z = (u64::from(round) << 32 | u64::from(value)).wrapping_add(0x9e37_79b9_7f4a_7c15);
    z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ z >> 31
}
