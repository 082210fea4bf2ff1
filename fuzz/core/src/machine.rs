//! Describing any collection: its type, a model, and each op once.
//!
//! [`machine!`](crate::machine!) starts a description, and [`ops!`](crate::ops) adds ops to one, or to
//! a map's [`Adapter`](crate::Adapter). A standard shape needs no model:
//!
//! | macro | for |
//! |---|---|
//! | [`sequence!`](crate::sequence) | a vector, a deque or a ring buffer |
//! | [`priority_queue!`](crate::priority_queue), [`keyed_priority_queue!`](crate::keyed_priority_queue) | a heap, or a queue of keys with priorities |
//! | [`slab!`](crate::slab), [`arena!`](crate::arena) | values behind handles, which are reused or are not |
//! | [`lru_cache!`](crate::lru_cache), [`cache!`](crate::cache) | a cache that evicts in LRU order, or by any policy |
//!
//! This module has the types of [`Argument`], and the models of those shapes.

mod argument;
mod cache;
mod macros;
mod priority_queue;
mod sequence;
mod slab;
#[doc(hidden)]
#[allow(missing_docs, reason = "it is only for the macros")]
pub mod support;

use std::any::{Any, type_name};
use std::marker::PhantomData;

pub use argument::{
    Argument, Bounds, Capacity, Count, Element, Elements, Handle, Index, Other, Predicate,
    SourceItem, is_within,
};
pub use cache::{CacheModel, LruModel};
pub use sequence::SequenceModel;
pub use slab::{HandleReuse, SlabModel};
pub use support::Verdict;

use crate::adapter::erased::{
    ClosureText, Descriptor, ElementKind, Expected, Inputs, ModelOrigin, ModelType, OpHeader,
    ResultSink, Schedule,
};
use crate::adapter::{Behavior, Check, DescriptorBuilder, PanicSafety, ThreadSafe};
use crate::trace::guarantee::Guarantee;
use crate::trace::method::Method;
use crate::trace::{Failpoint, KeyKind, KeySpace, Name, ValueKind};

/// A collection `R`, its model `M`, and the ops that they share. It is a state machine in the sense
/// of property-based testing.
///
/// ```
/// use std::collections::VecDeque;
///
/// use longmap_harness_core::{HeapValue, sequence};
///
/// let machine = sequence!(VecDeque<HeapValue>, HeapValue; new(): VecDeque::new(); basic_deque);
/// let summary = machine.max_len(100).inject_panics().target().search(1, 100).unwrap();
/// assert!(summary.never_called().is_empty());
/// ```
#[must_use = "it does nothing until `target` is called"]
pub struct Machine<R, M> {
    builder: Box<DescriptorBuilder>,
    types: PhantomData<fn(R, M)>,
}

impl<R: 'static, M: 'static> Machine<R, M> {
    const USUAL_MAX_LEN: usize = 1 << 11;

    #[doc(hidden)]
    #[track_caller]
    pub fn new(real_type: &'static str, len: fn(&dyn Any) -> usize) -> Self {
        let mut builder =
            DescriptorBuilder::new([type_name::<R>(), "", ""], ValueKind::Int, KeySpace::I64);
        builder.declare(Method::New);
        let origin = ModelOrigin::User { real_type };
        builder.descriptor.model = Some(ModelType { len, max_len: Self::USUAL_MAX_LEN, origin });
        Self { builder, types: PhantomData }
    }

    #[doc(hidden)]
    #[track_caller]
    pub fn custom_op(
        mut self,
        header: OpHeader,
        text: &'static str,
        rule: impl Fn(Inputs<'_, M>) -> Expected + ThreadSafe,
        call: impl Fn(Inputs<'_, R>, Inputs<'_, M>, &mut dyn ResultSink) + ThreadSafe,
    ) -> Self {
        self.builder.add_custom_op(header, ClosureText::Given(text), rule, call);
        self
    }

    /// Sets the name in reports, which is otherwise that of `R`.
    pub fn named(mut self, name: &'static str) -> Self {
        self.builder.given_name = Some(name);
        self
    }

    /// Makes no call while the model has more items than this. The default is 2,048, and 65,536 for
    /// a sequence. Lower it if the model is slow.
    pub fn max_len(mut self, max_len: usize) -> Self {
        self.builder.descriptor.model.iter_mut().for_each(|model| model.max_len = max_len);
        self
    }

    /// Injects panics into the `Drop`, `Clone`, `Hash`, `Eq` and `Ord` of tracked elements, into
    /// predicates and into sources. It also forgets iterators.
    ///
    /// The collection must then be [sound](PanicSafety::Sound). It is read and dropped, and the
    /// trace goes on with a new one.
    pub fn inject_panics(self) -> Self {
        self.panic_safety(PanicSafety::Sound)
    }

    /// Like [`inject_panics`](Self::inject_panics), at a level. At [`Consistent`](PanicSafety::Consistent),
    /// the ops that run after each op must still not panic, and that named `len` must count the items of `iter`.
    ///
    /// # Panics
    ///
    /// At `Strong`, for a model cannot say how far an interrupted op has got.
    #[track_caller]
    pub fn panic_safety(mut self, level: PanicSafety) -> Self {
        assert!(
            level < PanicSafety::Strong,
            "a machine can be held to `Sound` or `Consistent`, but not to {level:?}"
        );
        self.builder.descriptor.panic_safety = level;
        self.builder.descriptor.guarantees |= Guarantee::PanicSafe;
        self
    }

    /// Injects no panic at this site, where the collection has a known bug or aborts by design.
    pub fn without_panics_at(mut self, site: Failpoint) -> Self {
        self.builder.descriptor.spared_sites.push(site);
        self
    }

    /// Holds the collection to this behaviour. `LateDrops`, `PanicMayLeakLock`, `ForkUnsafe` and
    /// `ToleratesWrongSizeHint` apply. The others describe a map's ops.
    pub fn declare(mut self, behavior: Behavior) -> Self {
        self.builder.descriptor.declare(behavior);
        self
    }

    /// Turns one check off, so that a known bug hides no other.
    pub fn waive(mut self, check: Check) -> Self {
        self.builder.descriptor.waive(check);
        self
    }

    /// Turns one check off for one op, and keeps it for the others. Leaks are then found only in the
    /// traces in which that op has not run.
    ///
    /// # Panics
    ///
    /// In [`target`](Self::target), if there is no such op.
    #[track_caller]
    pub fn waive_in(mut self, op: &str, check: Check) -> Self {
        self.builder.descriptor.waive_in(op, check);
        self
    }

    /// Takes out an op, by its name.
    ///
    /// # Panics
    ///
    /// If there is no such op.
    #[track_caller]
    pub fn without(mut self, op: &str) -> Self {
        let ops = &mut self.builder.descriptor.custom_ops;
        let position = ops.iter().position(|known| Some(known.name) == Name::new(op));
        ops.remove(position.unwrap_or_else(|| panic!("the machine has no op `{op}`")));
        self
    }

    #[track_caller]
    pub(crate) fn finish(self) -> &'static Descriptor {
        finish(self.builder)
    }
}

#[track_caller]
fn finish(mut builder: Box<DescriptorBuilder>) -> &'static Descriptor {
    let name = builder.name();
    let descriptor = &mut builder.descriptor;
    assert!(descriptor.constructor().is_some(), "the machine for {name} has no `new`");
    assert!(
        descriptor.custom_ops.iter().any(|op| op.header.schedule == Schedule::AfterEachOp),
        "the machine for {name} never checks its contents: give it `iter`, or end an op with `, after each op`"
    );
    // The generator aims one type of key, and strings need that most. A program has one type of value.
    for element in Vec::from_iter(descriptor.element_types()).into_iter().rev() {
        match element.kind {
            ElementKind::Value(kind) => descriptor.values = kind,
            ElementKind::Key(keys)
                if keys.kind == KeyKind::Text || descriptor.keys.kind != KeyKind::Text =>
            {
                descriptor.keys = keys;
                descriptor.key_type_name = element.name;
            }
            ElementKind::Key(_) => {}
        }
    }
    builder.leak(name)
}
