use std::collections::BTreeMap;

use hashlink::LruCache;
use proptest::prelude::*;
use proptest_state_machine::{ReferenceStateMachine, StateMachineTest};

#[derive(Clone, Debug)]
pub enum Op {
    Insert(u8, u32),
    Get(u8),
    Peek(u8),
    Contains(u8),
    Remove(u8),
}

#[derive(Clone, Debug, Default)]
pub struct Test {
    capacity: usize,
    entries: Vec<(u8, u32)>,
    old_value: Option<u32>,
}

impl ReferenceStateMachine for Test {
    type State = Self;
    type Transition = Op;

    fn init_state() -> BoxedStrategy<Self> {
        (0..6_usize).prop_map(|capacity| Self { capacity, ..Self::default() }).boxed()
    }

    fn transitions(_: &Self) -> BoxedStrategy<Op> {
        prop_oneof![
            (0..8_u8, any::<u32>()).prop_map(|(key, value)| Op::Insert(key, value)),
            (0..8_u8).prop_map(Op::Get),
            (0..8_u8).prop_map(Op::Peek),
            (0..8_u8).prop_map(Op::Contains),
            (0..8_u8).prop_map(Op::Remove),
        ]
        .boxed()
    }

    fn apply(mut model: Self, op: &Op) -> Self {
        let (Op::Insert(key, _)
        | Op::Get(key)
        | Op::Peek(key)
        | Op::Contains(key)
        | Op::Remove(key)) = *op;
        model.old_value = model.entries.iter().find(|entry| entry.0 == key).map(|entry| entry.1);
        let latest = match *op {
            Op::Insert(_, value) => Some(value),
            Op::Get(_) => model.old_value,
            Op::Remove(_) => None,
            Op::Peek(_) | Op::Contains(_) => return model,
        };
        model.entries.retain(|entry| entry.0 != key);
        model.entries.extend(latest.map(|value| (key, value)));
        model.entries.drain(..model.entries.len().saturating_sub(model.capacity));
        model
    }
}

impl StateMachineTest for Test {
    type SystemUnderTest = LruCache<u8, u32>;
    type Reference = Self;

    fn init_test(model: &Self) -> LruCache<u8, u32> {
        LruCache::new(model.capacity)
    }

    fn apply(mut cache: LruCache<u8, u32>, model: &Self, op: Op) -> LruCache<u8, u32> {
        match op {
            Op::Insert(key, value) => assert_eq!(cache.insert(key, value), model.old_value),
            Op::Get(key) => assert_eq!(cache.get(&key).copied(), model.old_value),
            Op::Peek(key) => assert_eq!(cache.peek(&key).copied(), model.old_value),
            Op::Contains(key) => assert_eq!(cache.contains_key(&key), model.old_value.is_some()),
            Op::Remove(key) => assert_eq!(cache.remove(&key), model.old_value),
        }
        cache
    }

    fn check_invariants(cache: &LruCache<u8, u32>, model: &Self) {
        let entries = BTreeMap::from_iter(cache.iter().map(|(key, value)| (*key, *value)));
        assert_eq!(entries, BTreeMap::from_iter(model.entries.clone()));
    }
}
