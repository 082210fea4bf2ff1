//! A short sequence of small numbers in one operand, so that an op stays `Copy`.

/// The most numbers in an operand.
pub(crate) const MAX_DIGITS: usize = 12;

/// The letters of a name.
pub(crate) const ALPHABET: &str = "abcdefghijklmnopqrstuvwxyz0123456789-";

pub(crate) const CHOICES: Radix = Radix(32);
pub(crate) const LETTERS: Radix = Radix(38);

/// Each number is stored plus one, as a digit in this base. The first is the lowest.
#[derive(Clone, Copy)]
pub(crate) struct Radix(i64);

impl Radix {
    pub(crate) fn pack(self, numbers: &[usize]) -> Option<i64> {
        (numbers.len() <= MAX_DIGITS).then(|| self.pack_unchecked(numbers.iter().copied()))
    }

    /// There are at most `MAX_DIGITS`.
    pub(crate) fn pack_unchecked(self, numbers: impl DoubleEndedIterator<Item = usize>) -> i64 {
        numbers.rfold(0, |operand, number| operand * self.0 + number as i64 + 1)
    }

    pub(crate) fn unpack(self, operand: i64) -> impl Iterator<Item = usize> {
        let rests = std::iter::successors(Some(operand), move |rest| Some(rest / self.0));
        rests.take_while(|&rest| rest > 0).map(move |rest| (rest % self.0 - 1) as usize)
    }

    /// Whether `operand` is a sequence of numbers under `limit`.
    pub(crate) fn is_valid(self, operand: i64, limit: usize) -> bool {
        self.unpack(operand).count() <= MAX_DIGITS
            && self.unpack(operand).all(|number| number < limit)
    }
}
