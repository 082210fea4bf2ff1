//! A short sequence of small numbers in one operand, so that an op stays `Copy`.

/// The most digits in an operand.
pub(crate) const MAX_DIGITS: usize = 12;
/// The letters of a name.
pub(crate) const ALPHABET: &str = "abcdefghijklmnopqrstuvwxyz0123456789-";
pub(crate) const CHOICES: Radix = Radix { base: 32, least_long: 30 };
pub(crate) const LETTERS: Radix = Radix { base: 38, least_long: ALPHABET.len() };

/// Each number is stored plus one, as a digit. The first is the lowest.
#[derive(Clone, Copy)]
pub(crate) struct Radix {
    base: i64,
    /// A number from this one on takes two digits: this one's, and then that of the difference.
    least_long: usize,
}

impl Radix {
    /// `None` if they take too many digits.
    pub(crate) fn pack(self, numbers: &[usize]) -> Option<i64> {
        let long = numbers.iter().filter(|&&number| number >= self.least_long).count();
        (numbers.len() + long <= MAX_DIGITS).then(|| self.pack_unchecked(numbers.iter().copied()))
    }

    /// They take at most `MAX_DIGITS`.
    pub(crate) fn pack_unchecked(self, numbers: impl DoubleEndedIterator<Item = usize>) -> i64 {
        let push = |operand: i64, number: usize| operand * self.base + number as i64 + 1;
        numbers.rfold(0, |operand, number| match number.checked_sub(self.least_long) {
            Some(difference) => push(push(operand, difference), self.least_long),
            None => push(operand, number),
        })
    }

    /// Each less one. A digit of 0, which no number has, gives `usize::MAX`.
    fn digits(self, operand: i64) -> impl Iterator<Item = usize> {
        let rests = std::iter::successors(Some(operand), move |rest| Some(rest / self.base));
        rests.take_while(|&rest| rest > 0).map(move |rest| (rest % self.base - 1) as usize)
    }

    pub(crate) fn unpack(self, operand: i64) -> impl Iterator<Item = usize> {
        let mut digits = self.digits(operand);
        std::iter::from_fn(move || match digits.next()? {
            first if first == self.least_long => {
                Some(first.saturating_add(digits.next().unwrap_or(usize::MAX)))
            }
            first => Some(first),
        })
    }

    /// Whether `operand` is a sequence of numbers under `limit`.
    pub(crate) fn is_valid(self, operand: i64, limit: usize) -> bool {
        self.digits(operand).count() <= MAX_DIGITS
            && self.unpack(operand).all(|number| number < limit)
    }
}
