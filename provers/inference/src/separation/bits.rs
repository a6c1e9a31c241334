//! A set of literals, by their positions.

#[derive(Clone)]
pub(super) struct Bits(Vec<u64>);

impl Bits {
    pub fn of(count: usize, mut has: impl FnMut(usize) -> bool) -> Self {
        let mut bits = Self(vec![0; count.div_ceil(64)]);
        (0..count).filter(|&position| has(position)).for_each(|position| bits.add(position));
        bits
    }

    pub fn has(&self, position: usize) -> bool {
        self.0[position / 64] >> (position % 64) & 1 == 1
    }

    pub fn add(&mut self, position: usize) {
        self.0[position / 64] |= 1 << (position % 64);
    }

    pub fn remove(&mut self, position: usize) {
        self.0[position / 64] &= !(1 << (position % 64));
    }

    /// Those below the limit.
    pub fn below(&self, limit: usize) -> Self {
        let mut words = self.0[..limit.div_ceil(64)].to_vec();
        if let Some(last) = words.last_mut().filter(|_| !limit.is_multiple_of(64)) {
            *last &= (1 << (limit % 64)) - 1;
        }
        Self(words)
    }

    /// Says whether any are left.
    pub fn keep_common(&mut self, other: &Self) -> bool {
        self.0.iter_mut().zip(&other.0).fold(0, |any, (own, other)| {
            *own &= other;
            any | *own
        }) != 0
    }

    pub fn count_common(&self, other: &Self) -> u32 {
        self.0.iter().zip(&other.0).map(|(a, b)| (a & b).count_ones()).sum()
    }

    pub fn words(&self) -> usize {
        self.0.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(at, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| 64 * at + rest.trailing_zeros() as usize)
        })
    }
}
