//! What is said to the model, and what it answers. `Main.lean` is the other side.
//!
//! Everything is in little-endian words of 64 bits.
//!
//! | message | words |
//! |---|---|
//! | request | the map's id and the number of calls; for each call, its code, key, hash, number and panic |
//! | reply | its length in bytes; for each call, two words of [`Answer`]; the [`Counts`]; for each tombstone and each entry, its place, whether it is live, its key and its value |
//!
//! A call's panic is 0, or else one more than the distance in [`Answer::Panicked`].

use std::fmt;

/// The sentinels, in the order of their places after the slots.
pub const SENTINELS: [i64; 2] = [0, i64::MIN];

#[derive(Clone, Copy, Debug)]
pub enum Call {
    WithCapacity(usize),
    WithSlots(usize),
    Get(i64),
    ContainsKey(i64),
    Insert(i64, i64),
    Remove(i64),
    Clear,
    Entry(i64),
    Repack,
    Reserve(usize),
    /// The start of an `extend` whose source promises so many entries.
    Extend(usize),
    ShrinkTo(usize),
    /// The slots that the map would keep if it were emptied, and an insert then repacked it.
    ReservedSlots,
}

impl Call {
    pub fn is_read_only(self) -> bool {
        matches!(self, Self::Get(_) | Self::ContainsKey(_) | Self::ReservedSlots)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    Done,
    Flag(bool),
    Value(Option<i64>),
    Full,
    NoMemory,
    /// The hasher panicked, and left the keys so many probes from home in all.
    Panicked {
        distance: usize,
    },
}

#[derive(Clone, Copy)]
pub struct LoggedCall {
    pub call: Call,
    /// `None` if the map's method does not show it.
    pub answer: Option<Answer>,
}

#[derive(Debug, PartialEq)]
pub struct Counts {
    pub slots: usize,
    pub len: usize,
    pub tombstones: usize,
    pub capacity: usize,
}

/// What a place holds, if it is not empty.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Tombstone,
    Entry { key: i64, value: Option<i64> },
}

impl fmt::Display for Content {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tombstone => write!(f, "a tombstone"),
            Self::Entry { key, value: Some(value) } => write!(f, "key {key} with value {value}"),
            Self::Entry { key, value: None } => write!(f, "key {key}, which `get` does not find"),
        }
    }
}

pub struct State {
    pub counts: Counts,
    /// By rising place.
    pub places: Vec<(usize, Content)>,
}

pub fn encode_request(id: usize, log: &[LoggedCall], hash: impl Fn(i64) -> u64) -> Vec<u8> {
    let mut words = vec![id as u64, log.len() as u64];
    for &LoggedCall { call, answer } in log {
        let (code, key, number) = match call {
            Call::WithCapacity(capacity) => (0, 0, capacity as u64),
            Call::WithSlots(slots) => (1, 0, slots as u64),
            Call::Get(key) => (2, key, 0),
            Call::ContainsKey(key) => (3, key, 0),
            Call::Insert(key, value) => (4, key, value as u64),
            Call::Remove(key) => (5, key, 0),
            Call::Clear => (6, 0, 0),
            Call::Entry(key) => (7, key, 0),
            Call::Repack => (8, 0, 0),
            Call::Reserve(additional) => (9, 0, additional as u64),
            Call::Extend(promised) => (10, 0, promised as u64),
            Call::ShrinkTo(capacity) => (11, 0, capacity as u64),
            Call::ReservedSlots => (12, 0, 0),
        };
        let panic = match answer {
            Some(Answer::Panicked { distance }) => distance as u64 + 1,
            _ => 0,
        };
        words.extend([code, key as u64, hash(key), number, panic]);
    }
    words.into_iter().map(u64::to_le_bytes).collect::<Vec<_>>().into_flattened()
}

/// The answers to so many calls, and the state after them. `reply` lacks its length.
pub fn decode_reply(reply: &[u8], calls: usize) -> (Vec<Answer>, State) {
    let words: Vec<i64> = reply.as_chunks().0.iter().copied().map(i64::from_le_bytes).collect();
    let (answers, state) = words.split_at(2 * calls);
    let (counts, places) = state.split_first_chunk().expect("a reply has the counts");
    let [slots, len, tombstones, capacity] = counts.map(|count| count as usize);
    let state = State {
        counts: Counts { slots, len, tombstones, capacity },
        places: places.as_chunks().0.iter().map(decode_place).collect(),
    };
    (answers.as_chunks().0.iter().map(decode_answer).collect(), state)
}

fn decode_answer(&[code, number]: &[i64; 2]) -> Answer {
    match code {
        0 => Answer::Done,
        1 => Answer::Flag(number != 0),
        2 => Answer::Value(None),
        3 => Answer::Value(Some(number)),
        4 => Answer::Full,
        5 => Answer::NoMemory,
        6 => Answer::Panicked { distance: number as usize },
        _ => panic!("no answer has the code {code}"),
    }
}

fn decode_place(&[place, is_live, key, value]: &[i64; 4]) -> (usize, Content) {
    let content =
        if is_live == 0 { Content::Tombstone } else { Content::Entry { key, value: Some(value) } };
    (place as usize, content)
}
