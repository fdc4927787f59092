//! Which of a subtree's tiles, contents or child subtrees exist.

pub enum Availability {
    Constant(bool),
    /// Each word comes with the number of bits that are set in those before it.
    Bits(Vec<(u64, u64)>),
}

impl Availability {
    pub fn of_bitstream(bytes: &[u8]) -> Self {
        let mut set = 0;
        let words = bytes.chunks(8).map(|chunk| {
            let word = chunk.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
            let before = set;
            set += u64::from(word.count_ones());
            (word, before)
        });
        Self::Bits(words.collect())
    }

    /// If the item exists, how many exist before it: its row in a table of metadata.
    pub fn rank(&self, index: u64) -> Option<u64> {
        match self {
            Self::Constant(available) => available.then_some(index),
            Self::Bits(words) => {
                let (word, before) = words.get(usize::try_from(index / 64).ok()?)?;
                let bit = 1 << (index % 64);
                (word & bit != 0).then(|| before + u64::from((word & (bit - 1)).count_ones()))
            }
        }
    }

    /// How many exist, of `possible` items.
    pub fn count(&self, possible: u64) -> u64 {
        match self {
            Self::Constant(available) => possible * u64::from(*available),
            Self::Bits(words) => words
                .last()
                .map_or(0, |(word, before)| before + u64::from(word.count_ones()))
                .min(possible),
        }
    }

    pub fn byte_count(&self) -> usize {
        match self {
            Self::Constant(_) => 0,
            Self::Bits(words) => size_of_val(words.as_slice()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_count_the_bits_before() {
        let mut random = fastrand::Rng::with_seed(4);
        let bytes: Vec<u8> = (0..43).map(|_| random.u8(..)).collect();
        let bits = Availability::of_bitstream(&bytes);
        let mut before = 0;
        for index in 0..400 {
            let set = bytes.get(index / 8).is_some_and(|byte| byte >> (index % 8) & 1 == 1);
            assert_eq!(bits.rank(index as u64), set.then_some(before));
            before += u64::from(set);
        }
    }
}
