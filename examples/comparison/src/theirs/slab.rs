use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest_state_machine::{ReferenceStateMachine, StateMachineTest};
use slab::Slab;

#[derive(Clone, Debug)]
pub enum Op {
    Clear,
    Insert(u32),
    Get(usize),
    Remove(usize),
    Collect(Vec<(usize, u32)>),
}

pub struct Test;

// The reference cannot see the key that `insert` returns, so the model is kept beside the slab.
impl ReferenceStateMachine for Test {
    type State = ();
    type Transition = Op;

    fn init_state() -> BoxedStrategy<()> {
        Just(()).boxed()
    }

    fn transitions(_: &()) -> BoxedStrategy<Op> {
        prop_oneof![
            Just(Op::Clear),
            any::<u32>().prop_map(Op::Insert),
            (0..8_usize).prop_map(Op::Get),
            (0..8_usize).prop_map(Op::Remove),
            prop::collection::vec((0..8_usize, any::<u32>()), 0..5).prop_map(Op::Collect),
        ]
        .boxed()
    }

    fn apply(_: (), _: &Op) {}
}

type Pair = (Slab<u32>, BTreeMap<usize, u32>);

impl StateMachineTest for Test {
    type SystemUnderTest = Pair;
    type Reference = Self;

    fn init_test(_: &()) -> Pair {
        Pair::default()
    }

    fn apply((mut slab, mut model): Pair, _: &(), op: Op) -> Pair {
        match op {
            Op::Clear => {
                slab.clear();
                model.clear();
            }
            Op::Insert(value) => assert_eq!(model.insert(slab.insert(value), value), None),
            Op::Get(key) => assert_eq!(slab.get(key), model.get(&key)),
            Op::Remove(key) => {
                assert!(model.remove(&key).is_none_or(|old| slab.remove(key) == old))
            }
            Op::Collect(items) => {
                return (items.iter().copied().collect(), items.into_iter().collect());
            }
        }
        (slab, model)
    }

    fn check_invariants((slab, model): &Pair, _: &()) {
        assert!(slab.iter().eq(model.iter().map(|(key, value)| (*key, value))));
    }
}
