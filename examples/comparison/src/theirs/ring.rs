use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use circular_buffer::FixedCircularBuffer;
use proptest::prelude::*;
use proptest_state_machine::{ReferenceStateMachine, StateMachineTest};

thread_local! {
    static NEXT_DROP_PANICS: Cell<bool> = const { Cell::new(false) };
}

// A number, and whether it has been dropped.
pub struct Item(u32, bool);

impl Drop for Item {
    fn drop(&mut self) {
        self.1 = true;
        if NEXT_DROP_PANICS.take() {
            resume_unwind(Box::new(()));
        }
    }
}

#[derive(Clone, Debug)]
pub enum Op {
    Clear,
    Push(u32),
    Pop,
    TruncateBack(usize),
    TruncateFront(usize),
}

pub struct Test;

// The reference cannot know whether a drop panics, so the model is kept beside the buffer.
impl ReferenceStateMachine for Test {
    type State = ();
    type Transition = (Op, bool);

    fn init_state() -> BoxedStrategy<()> {
        Just(()).boxed()
    }

    fn transitions(_: &()) -> BoxedStrategy<(Op, bool)> {
        let op = prop_oneof![
            Just(Op::Clear),
            any::<u32>().prop_map(Op::Push),
            Just(Op::Pop),
            (0..7_usize).prop_map(Op::TruncateBack),
            (0..7_usize).prop_map(Op::TruncateFront),
        ];
        (op, prop::bool::weighted(0.1)).boxed()
    }

    fn apply(_: (), _: &(Op, bool)) {}
}

type Pair = (FixedCircularBuffer<Item, 5>, Vec<u32>);

impl StateMachineTest for Test {
    type SystemUnderTest = Pair;
    type Reference = Self;

    fn init_test(_: &()) -> Pair {
        Pair::default()
    }

    fn apply((mut ring, mut model): Pair, _: &(), (op, panics): (Op, bool)) -> Pair {
        NEXT_DROP_PANICS.set(panics);
        let result = catch_unwind(AssertUnwindSafe(|| match op {
            Op::Clear => ring.clear(),
            Op::Push(value) => _ = ring.push_back(Item(value, false)),
            Op::Pop => _ = ring.pop_front(),
            Op::TruncateBack(len) => ring.truncate_back(len),
            Op::TruncateFront(len) => ring.truncate_front(len),
        }));
        NEXT_DROP_PANICS.set(false);
        if let Err(payload) = result {
            assert!(payload.is::<()>() && ring.iter().all(|item| !item.1));
            return Pair::default();
        }
        match op {
            Op::Clear => model.clear(),
            Op::Push(value) => model.push(value),
            Op::Pop => _ = model.drain(..model.len().min(1)),
            Op::TruncateBack(len) => model.truncate(len),
            Op::TruncateFront(len) => _ = model.drain(..model.len().saturating_sub(len)),
        }
        model.drain(..model.len().saturating_sub(5));
        (ring, model)
    }

    fn check_invariants((ring, model): &Pair, _: &()) {
        assert!(ring.iter().map(|item| &item.0).eq(model));
    }
}
