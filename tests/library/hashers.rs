//! How the two hashers take their input, and their seeds.

use std::hash::{BuildHasher, Hasher};

use longmap::{DefaultHashBuilder, ScalaHash};

fn words() -> impl Iterator<Item = u64> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..200).chain(std::iter::repeat_with(move || rng.u64(..)).take(200))
}

fn assert_bytes_hash_as_words(builder: &impl BuildHasher, word: u64) {
    let mut by_bytes = builder.build_hasher();
    by_bytes.write(&[&word.to_ne_bytes()[..], &[7]].concat());
    let padded = u64::from_ne_bytes([7, 0, 0, 0, 0, 0, 0, 0]);
    assert_eq!(by_bytes.finish(), builder.hash_one((word, padded)));
}

fn assert_each_word_counts(builder: &impl BuildHasher, word: u64) {
    let hash = |words: (u64, u64)| builder.hash_one(words);
    assert_ne!(hash((word, 7)), hash((word ^ 1, 7)));
    for bit in 0..u64::BITS {
        assert_ne!(hash((word, 0)), hash((word, 1 << bit)), "bit {bit}");
    }
}

#[test]
fn bytes_hash_as_words_and_each_word_counts() {
    for word in words() {
        assert_bytes_hash_as_words(&DefaultHashBuilder::with_seed(word), word);
        assert_bytes_hash_as_words(&ScalaHash, word);
        assert_each_word_counts(&DefaultHashBuilder::with_seed(word), word);
        assert_each_word_counts(&ScalaHash, word);
    }
}

#[test]
fn a_narrow_word_hashes_as_a_u64() {
    let builder = DefaultHashBuilder::with_seed(1);
    for word in 0..=u8::MAX {
        let hashes = [
            builder.hash_one(word),
            builder.hash_one(u16::from(word)),
            builder.hash_one(u32::from(word)),
            builder.hash_one(usize::from(word)),
        ];
        assert_eq!(hashes, [builder.hash_one(u64::from(word)); 4]);
    }
}

#[test]
fn each_hasher_has_a_hidden_seed_of_its_own() {
    let fresh =
        [DefaultHashBuilder::new(), DefaultHashBuilder::new(), DefaultHashBuilder::default()];
    let [a, b, c] = fresh.each_ref().map(|builder| builder.hash_one(1_i64));
    assert!(a != b && b != c);
    assert_eq!(fresh[0].clone().hash_one(1_i64), a);
    assert_eq!(format!("{:?}", fresh[0]), "DefaultHashBuilder { .. }");
}

#[test]
fn each_bit_of_a_seed_counts() {
    let hash = |seed| DefaultHashBuilder::with_seed(seed).hash_one(1_i64);
    for seed in words() {
        assert_ne!(hash(seed), hash(seed ^ 1 << (seed % 64)), "{seed}");
    }
}
