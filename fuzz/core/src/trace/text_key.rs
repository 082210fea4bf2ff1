//! The string that a trace's number stands for. `docs/traces.md` defines this, and it never changes.
//!
//! A key is a stem, which is the first so many letters of `abc…zabc…`, and a tail of a few symbols.
//! Its number is its position among all such keys in byte order. So the numbers sort as the keys do,
//! and each number up to [`TextKey::HIGHEST`] is a key.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

pub(crate) const MAX_STEM: usize = 1 << 17;
pub(crate) const MAX_TAIL: usize = 5;

/// A tail never starts with one of these, or two stems could spell the same key.
pub(crate) const LETTERS: RangeInclusive<u8> = b'a'..=b'z';
const BELOW_LETTERS: i64 = b'a' as i64;
const ABOVE_LETTERS: i64 = 255 - b'z' as i64;

/// The symbols that stand for a long run of themselves.
pub(crate) const REPEATED: [(u8, usize); 4] = [(0x7B, 9), (0x7C, 33), (0x7D, 300), (0xF0, 100)];

/// In a `String`: the first symbol of each range, and its character.
const CHARACTERS: [(u8, char); 7] = [
    (0x00, '\0'),
    (0x80, '\u{E0}'),
    (0xA0, '\u{3B1}'),
    (0xB0, '\u{3041}'),
    (0xD0, '\u{4E38}'),
    (0xE0, '\u{1F600}'),
    (0xFF, char::MAX),
];

/// How many keys start with a given tail of `symbols` symbols, itself included.
pub(crate) const fn subtree_size(symbols: usize) -> i64 {
    if symbols == MAX_TAIL { 1 } else { 1 + 256 * subtree_size(symbols + 1) }
}

/// The keys of one stem that come before all longer stems, and those that come after.
pub(crate) const LOW_BLOCK: i64 = 1 + BELOW_LETTERS * subtree_size(1);
const HIGH_BLOCK: i64 = ABOVE_LETTERS * subtree_size(1);
const STEMS: i64 = MAX_STEM as i64 + 1;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TextKey {
    pub(crate) stem: usize,
    pub(crate) tail: Vec<u8>,
}

pub(crate) fn stem_letter(position: usize) -> u8 {
    b'a' + (position % 26) as u8
}

fn longest_stem() -> &'static str {
    static STEM: LazyLock<String> =
        LazyLock::new(|| (0..MAX_STEM).map(stem_letter).map(char::from).collect());
    &STEM
}

/// How many leading bytes are those of the stem. It compares whole blocks first, for speed.
fn stem_length(bytes: &[u8]) -> usize {
    const BLOCK: usize = 64;

    let stem = longest_stem().as_bytes();
    let start = BLOCK
        * bytes.chunks_exact(BLOCK).zip(stem.chunks(BLOCK)).take_while(|(a, b)| a == b).count();
    start + bytes[start..].iter().zip(&stem[start..]).take_while(|(a, b)| a == b).count()
}

/// The length of the stem, which is most of the length of a long key.
pub(crate) fn stem_of(number: i64) -> usize {
    match number - STEMS * LOW_BLOCK {
        ..0 => (number / LOW_BLOCK) as usize,
        above => MAX_STEM - (above / HIGH_BLOCK) as usize,
    }
}

fn repeats(symbol: u8) -> usize {
    REPEATED.iter().find(|repeated| repeated.0 == symbol).map_or(1, |repeated| repeated.1)
}

fn character_of(symbol: u8) -> char {
    let (first, character) = CHARACTERS[CHARACTERS.partition_point(|range| range.0 <= symbol) - 1];
    char::from_u32(character as u32 + u32::from(symbol - first)).expect("no range has a surrogate")
}

fn symbol_of(character: char) -> Option<u8> {
    let (first, start) = CHARACTERS[CHARACTERS.partition_point(|range| range.1 <= character) - 1];
    let symbol = u8::try_from(u32::from(first) + (character as u32 - start as u32)).ok()?;
    (character_of(symbol) == character).then_some(symbol)
}

impl TextKey {
    pub(crate) const HIGHEST: i64 = STEMS * (LOW_BLOCK + HIGH_BLOCK) - 1;

    /// `number` is from 0 to `HIGHEST`.
    pub(crate) fn from_number(number: i64) -> Self {
        let mut key = Self { stem: stem_of(number), tail: Vec::new() };
        // The position among the stem's keys, as if a tail could start with any symbol.
        let mut position = match number - STEMS * LOW_BLOCK {
            ..0 => number % LOW_BLOCK,
            above => 1 + (256 - ABOVE_LETTERS) * subtree_size(1) + above % HIGH_BLOCK,
        };
        while position > 0 {
            let size = subtree_size(key.tail.len() + 1);
            key.tail.push(((position - 1) / size) as u8);
            position = (position - 1) % size;
        }
        key
    }

    /// `None` if it is too long, or its tail starts with a letter.
    pub(crate) fn number(&self) -> Option<i64> {
        if self.stem > MAX_STEM || self.tail.len() > MAX_TAIL {
            return None;
        }
        let step = |(depth, &symbol): (usize, &u8)| 1 + i64::from(symbol) * subtree_size(depth + 1);
        let position: i64 = self.tail.iter().enumerate().map(step).sum();
        match self.tail.first() {
            Some(first) if LETTERS.contains(first) => None,
            Some(first) if first > LETTERS.end() => {
                let block = STEMS * LOW_BLOCK + (MAX_STEM - self.stem) as i64 * HIGH_BLOCK;
                Some(block + position - 1 - (256 - ABOVE_LETTERS) * subtree_size(1))
            }
            _ => Some(self.stem as i64 * LOW_BLOCK + position),
        }
    }

    /// The tail, with each repeated symbol written out.
    fn symbols(&self) -> impl Iterator<Item = u8> {
        self.tail.iter().flat_map(|&symbol| std::iter::repeat_n(symbol, repeats(symbol)))
    }

    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = longest_stem().as_bytes()[..self.stem].to_vec();
        bytes.extend(self.symbols());
        bytes
    }

    pub(crate) fn to_text(&self) -> String {
        let mut text = longest_stem()[..self.stem].to_owned();
        text.extend(self.symbols().map(character_of));
        text
    }

    pub(crate) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let stem = stem_length(bytes);
        Self::from_symbols(stem, &bytes[stem..])
    }

    pub(crate) fn from_text(text: &str) -> Option<Self> {
        let stem = stem_length(text.as_bytes());
        Self::from_symbols(stem, &text[stem..].chars().map(symbol_of).collect::<Option<Vec<u8>>>()?)
    }

    fn from_symbols(stem: usize, mut rest: &[u8]) -> Option<Self> {
        let mut tail = Vec::new();
        while let Some(&symbol) = rest.first() {
            let (run, after) = rest.split_at_checked(repeats(symbol))?;
            if run.iter().any(|&other| other != symbol) {
                return None;
            }
            tail.push(symbol);
            rest = after;
        }
        Some(Self { stem, tail })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_number_is_a_key_of_its_own_and_they_sort_alike() {
        let mut rng = fastrand::Rng::with_seed(1);
        let middle = STEMS * LOW_BLOCK;
        let edges = [0, LOW_BLOCK - 1, middle - 1, middle, TextKey::HIGHEST - HIGH_BLOCK];
        let short = (0..3000).map(|_| match rng.bool() {
            true => rng.i64(0..60 * LOW_BLOCK) >> rng.u32(..48),
            false => TextKey::HIGHEST - 1 - (rng.i64(0..60 * HIGH_BLOCK) >> rng.u32(..48)),
        });
        for number in short.chain(edges) {
            let [key, next] = [number, number + 1].map(TextKey::from_number);
            assert!(key.to_bytes() < next.to_bytes() && key.to_text() < next.to_text(), "{number}");
            assert_eq!(TextKey::from_bytes(&key.to_bytes()).unwrap().number(), Some(number));
            assert_eq!(TextKey::from_text(&key.to_text()).unwrap().number(), Some(number));
        }
    }

    #[test]
    fn any_other_string_has_no_number() {
        for text in ["b", "abd", "a{", "ß", "a123456"] {
            assert_eq!(TextKey::from_text(text).and_then(|key| key.number()), None, "{text}");
        }
    }
}
