//! `LongMap` and `FixedLongMap` as maps under test.

use std::collections::TryReserveError;
use std::error::Error;
use std::fmt::Debug;
use std::sync::OnceLock;

use longmap::{FixedLongMap, ListLongMap, LongMap, Slot, Stats, Violation};
use serde_test::Token;

use super::entry::apply_steps;
use super::hasher::BuiltinHash;
use super::introspect::{BuiltinMap, Cast, IntCopy, TableView};
use super::self_test::complexity::pace;
use super::self_test::parallel;
use super::source::closure_text;
use crate::adapter::arguments::make;
use crate::adapter::erased::{BoxedIter, Descriptor, InvariantError, ItemReader, Reply, cast};
use crate::adapter::{Adapter, Traits};
use crate::engine::TableSize;
use crate::instrument::contract::{require, require_at_most};
use crate::instrument::conventions;
use crate::instrument::debug_text::debug_text;
use crate::instrument::failpoint::{self, instrumented, uninstrumented, with_fallible_allocation};
use crate::instrument::hasher::TraceHash;
use crate::instrument::values::{Aligned, HeapValue, Huge, Value, ZeroSized};
use crate::oracle::multiset::Entry;
use crate::oracle::outcome::Outcome;
use crate::trace::guarantee::Guarantees;
use crate::trace::method::Method;
use crate::trace::{Failpoint, HashKind, Header, Side, ValueKind};
use crate::{forward, items};

type Described = (&'static Descriptor, Cast);
type Growing<V> = LongMap<V, BuiltinHash>;
type Fixed<V> = FixedLongMap<V, BuiltinHash>;

impl From<Violation> for InvariantError {
    fn from(violation: Violation) -> Self {
        let clause = format!("{:?}", violation.clause);
        Self { clause, message: violation.to_string(), slot: violation.slot }
    }
}

fn checksum(slots: impl Iterator<Item = Slot>) -> u64 {
    let code = |slot| match slot {
        Slot::Empty => 0,
        Slot::Tombstone => i64::MIN + 1,
        Slot::Key(key) => key.rotate_left(1),
    };
    slots.fold(0, |sum, slot| (sum.rotate_left(23) ^ code(slot) as u64).wrapping_mul(0x9E37_79B9))
}

#[inline(never)]
fn both_texts(map: &dyn Debug) -> [String; 2] {
    [debug_text(map), format!("{map:#?}")]
}

fn incremented<V: Value>(value: &V) -> V {
    failpoint::hit(Failpoint::Closure);
    value.incremented()
}

fn open_batch<'a, V: Value, I: Iterator<Item = Option<&'a V>> + 'a>(
    batch: I,
    traits: Traits<I>,
) -> BoxedIter<'a> {
    fn read<V: Value>(value: &Option<&V>) -> Entry {
        value.map_or((0, 0), |value| (1, value.number()))
    }
    traits.open(batch, ItemReader { take: |value, _| read(&value), peek: read })
}

fn serialise(map: &impl serde_core::Serialize, entries: &[Entry]) -> Vec<u8> {
    let mut tokens = vec![Token::Map { len: Some(entries.len()) }];
    tokens.extend(entries.iter().flat_map(|&(key, value)| [Token::I64(key), Token::I64(value)]));
    tokens.push(Token::MapEnd);
    serde_test::assert_ser_tokens(map, &tokens);
    serde_json::to_vec(map).unwrap_or_default()
}

/// Each method that inserts has its own call to repack.
fn insert_by(map: &mut Growing<i64>, key: i64, way: usize) {
    match way {
        0 => _ = map.fallible_insert(key, 0),
        1 => _ = map.entry(key).or_default(),
        _ => _ = map.insert(key, 0),
    }
}

/// The methods that both maps spell alike.
macro_rules! both_maps {
    ($map:ident, pace: $pace:expr, parallel: $parallel:expr, insert: $insert:expr) => {
        impl<V: Value> TableView for $map<V> {
            fn hash(&self) -> &BuiltinHash {
                self.hasher()
            }

            fn table_size(&self) -> TableSize {
                let (slots, len) = (self.slots().len(), self.len());
                TableSize { slots, spare: self.capacity().wrapping_sub(len), len }
            }

            fn slot_at(&self, slot: usize) -> Option<Slot> {
                self.slots().nth(slot)
            }

            fn slots_vec(&self) -> Vec<Slot> {
                self.slots().collect()
            }

            fn checksum(&self) -> u64 {
                checksum(self.slots())
            }

            fn has_tombstones(&self) -> bool {
                self.slots().any(|slot| slot == Slot::Tombstone)
            }

            fn path(&self, key: i64) -> Vec<usize> {
                self.probe_path(key).collect()
            }

            fn stats(&self) -> Stats {
                $map::stats(self)
            }

            fn check(&self) -> Result<(), Violation> {
                $map::check(self)
            }
        }

        impl<V: Value> BuiltinMap for $map<V> {
            fn int_copy(&self) -> Box<dyn IntCopy> {
                Box::new(self.map_values(V::number))
            }

            fn debug(&self) -> [String; 2] {
                both_texts(self)
            }
        }

        impl IntCopy for $map<i64> {
            fn has(&self, key: i64) -> bool {
                self.contains_key(&key)
            }

            fn insert(&mut self, key: i64) {
                let _ = $map::insert(self, key, 0);
            }

            fn list(&self) -> ListLongMap<i64> {
                self.to_list()
            }

            fn serialise(&self, entries: &[Entry]) -> Vec<u8> {
                serialise(self, entries)
            }

            #[allow(clippy::eq_op, reason = "NaN makes it false")]
            fn equals_with_nan(&self, key: i64) -> [bool; 2] {
                let mut floats = self.map_values(|_| 0.0);
                floats.get_mut(&key).into_iter().for_each(|value| *value = f64::NAN);
                [floats == floats, floats == floats.clone()]
            }

            fn churned(&mut self, way: usize) -> usize {
                self.clear();
                // Under most hashers, one tombstone could be reused for ever.
                self.hasher().base.set(TraceHash::new(HashKind::Identity, Side::First));
                for key in 1..=self.table_size().slots as i64 {
                    let was_full = self.capacity() == 0;
                    $insert(self, key, way);
                    self.remove(&key);
                    if was_full && self.capacity() > 0 {
                        break;
                    }
                }
                self.slots().len()
            }

            fn pace(&self) {
                $pace(self);
            }

            fn in_parallel(&self, key: i64) {
                $parallel(self, key);
            }
        }
    };
}

both_maps!(Growing, pace: pace, parallel: parallel::compare, insert: insert_by);
both_maps!(Fixed, pace: |_| (), parallel: |_, _| (), insert: |map, key, _| IntCopy::insert(map, key));

#[inline(never)]
fn check_refusal(
    error: &dyn Error,
    offered: Entry,
    returned: Entry,
    cause: Option<&TryReserveError>,
) {
    require("a refused entry is handed back", offered, returned);
    let texts = [error.to_string(), debug_text(error)];
    require(
        "a refusal names its key",
        [true; 2],
        texts.map(|text| text.contains(&offered.0.to_string())),
    );
    require("a refusal gives its cause", cause, error.source().and_then(<dyn Error>::downcast_ref));
}

fn insert_fixed<V: Value>(map: &mut Fixed<V>, key: i64, value: V) -> Result<Option<V>, ()> {
    let offered = (key, value.number());
    map.insert(key, value).map_err(|full| {
        uninstrumented(move || {
            check_refusal(&full, offered, (full.key, full.value.number()), None)
        });
    })
}

fn try_repack<V: Value>(map: &mut Growing<V>) -> Outcome {
    with_fallible_allocation(|| map.try_repack()).map_or(Outcome::Error, |()| Outcome::Done)
}

fn fallible_insert<V: Value>(map: &mut Growing<V>, key: i64, number: i64) -> Outcome {
    let value = V::new(number);
    let result = with_fallible_allocation(|| map.fallible_insert(key, value));
    conventions::note_result(&result);
    uninstrumented(|| match result {
        Ok(old) => Outcome::Value(old.map(|old| old.number())),
        Err(error) => {
            let returned = (error.key, error.value.number());
            check_refusal(&error, (key, V::KIND.stored(number)), returned, Some(&error.cause));
            Outcome::Error
        }
    })
}

/// The wrapper owns the map, so a panic would take the map with it.
fn apply<V: Value>(map: &mut Growing<V>, key: i64) -> Outcome {
    let mut wrapped = std::mem::take(map).with_default(|key: i64| make::<V>(!key));
    let stored = wrapped.get_mut(&key).map(|value| value.number());
    require("the wrapper lends its map", stored, wrapped.get(&key).map(V::number));
    if wrapped.len() < 4 {
        require("the wrapper prints as its map", both_texts(&*wrapped), both_texts(&wrapped));
    }
    let value = failpoint::without_injection(|| instrumented(|| wrapped.apply(key)));
    let defaults = failpoint::count(Failpoint::Closure);
    require("the calls to the default", usize::from(stored.is_none()), defaults);
    let made = failpoint::take_counts();
    require_at_most("the clones of values", stored.is_some().into(), made.clones);
    require_at_most("the calls to the hasher", 1, made.hashes);
    *map = wrapped.into_inner();
    Outcome::Value(Some(value.number()))
}

/// `iter` and `iter_mut` go through `IntoIterator`, which calls them.
macro_rules! iterators {
    ($map:ty, $adapter:expr) => {
        forward!($adapter => keys, values, values_mut, drain, into_iter, into_keys, into_values, extract_if)
        .iter(|map| items!(map.into_iter()))
        .iter_mut(|map| items!(map.into_iter()))
        .with(Method::GetBatch, |map, args| {
            Reply::Iter(items!(@with open_batch, map.shared::<$map>().get_batch(args.keys)))
        })
    };
}

/// Adds what both maps have. The iterators' provided methods are compiled for one type of value.
macro_rules! shared_methods {
    ($map:ty, $adapter:expr) => {
        forward!(if const { matches!(V::KIND, ValueKind::Heap) } {
            iterators!($map, $adapter)
        } else {
            use crate::adapter::WithoutProvidedMethods as _;
            iterators!($map, $adapter)
        } => get, remove, len, is_empty, contains_key, get_mut, get_key_value, remove_entry, index,
            get_disjoint_mut, clear, retain, clone, clone_from, eq, capacity)
        .with(Method::MapValues, |map, _| Reply::map(map.shared::<$map>().map_values(incremented)))
        .with(Method::GetDisjointUnchecked, |map, args| {
            let [a, b, c] = args.keys else { unreachable!("it is given three keys") };
            assert!(a != b && b != c && a != c);
            #[allow(unsafe_code)]
            // SAFETY: the keys are distinct.
            let values = unsafe { map.mutable::<$map>().get_disjoint_unchecked_mut([a, b, c]) };
            uninstrumented(|| Outcome::Each(values.map(|value| value.map(V::increment)).into())).into()
        })
        .set(Method::Check, |vtable| {
            vtable.check = Some(Box::new(|map| Ok(cast::<$map>(map).check()?)));
        })
        .set(Method::Builtin, |vtable| {
            vtable.address_sum = Some(Box::new(|map| address_sum(cast::<$map>(map).values())));
        })
    };
}

fn finish<M: BuiltinMap + 'static, V: Value>(
    adapter: Adapter<M, i64, V>,
    constructor: &'static str,
) -> Described {
    let adapter = adapter.printed_by(|method| closure_text(method, constructor));
    let adapter = adapter.named("longmap").guaranteeing(Guarantees::full());
    (adapter.finish(), Cast(|map| cast::<M>(map)))
}

fn address_sum<'a, V: 'a>(values: impl Iterator<Item = &'a V>) -> usize {
    values.fold(0, |sum, value| sum.wrapping_add(std::ptr::from_ref(value).addr()))
}

fn growing<V: Value>() -> Described {
    let adapter = Adapter::<Growing<V>, i64, V>::new(|setup| match setup.hasher.side {
        Side::First => {
            LongMap::with_capacity_and_hasher(setup.capacity, BuiltinHash::new(setup.hasher))
        }
        Side::Second => LongMap::with_hasher(BuiltinHash::new(setup.hasher)),
    });
    let adapter =
        forward!(shared_methods!(Growing<V>, adapter) => insert, extend, collect, reserve,
        try_reserve, shrink_to, shrink_to_fit)
        .repack(LongMap::repack)
        .with(Method::EntrySteps, |map, args| {
            apply_steps::<V>(map.mutable(), args.key, args.steps).into()
        })
        .with(Method::TryRepack, |map, _| try_repack::<V>(map.mutable()).into())
        .with(Method::FallibleInsert, |map, args| {
            fallible_insert::<V>(map.mutable(), args.key, args.value).into()
        })
        .with(Method::Apply, |map, args| {
            uninstrumented(|| apply::<V>(map.mutable(), args.key)).into()
        });
    finish(adapter, "longmap::IntMap::with_capacity_and_hasher(setup.capacity, setup.hasher)")
}

fn fixed<V: Value>() -> Described {
    let adapter = Adapter::<Fixed<V>, i64, V>::new(|setup| {
        FixedLongMap::with_slots_and_hasher(setup.capacity, BuiltinHash::new(setup.hasher))
    });
    finish(
        shared_methods!(Fixed<V>, adapter).insert(insert_fixed),
        "longmap::FixedIntMap::with_slots_and_hasher(setup.capacity, setup.hasher)",
    )
}

/// Each type of value is compiled apart, so those that differ little for a map share one.
pub(super) fn descriptor(header: Header) -> Described {
    static MADE: [[OnceLock<Described>; ValueKind::ALL.len()]; 2] =
        [const { [const { OnceLock::new() }; ValueKind::ALL.len()] }; 2];

    let makers: [fn() -> Described; 2] = match header.values {
        ValueKind::Int => [growing::<i64>, fixed::<i64>],
        ValueKind::Heap | ValueKind::OddSized => [growing::<HeapValue>, fixed::<HeapValue>],
        ValueKind::ZeroSized | ValueKind::Unit => [growing::<ZeroSized>, fixed::<ZeroSized>],
        ValueKind::Aligned => [growing::<Aligned>, fixed::<Aligned>],
        ValueKind::Huge => [growing::<Huge>, fixed::<HeapValue>],
    };
    let is_fixed = usize::from(header.is_fixed());
    *MADE[is_fixed][header.values as usize].get_or_init(makers[is_fixed])
}
