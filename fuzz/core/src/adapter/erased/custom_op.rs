//! An op of the user's own, with its types erased. It has two closures: the model's `rule`, which
//! says what must happen, and the real `call`, which hands its result to a [`ResultSink`].

use std::any::Any;
use std::fmt::Debug;
use std::marker::PhantomData;
use std::panic::RefUnwindSafe;

use super::BoxedIter;
use super::parameter::{Operand, ParameterKind};
use crate::oracle::multiset::Entry;
use crate::trace::Name;

/// How an op's result is checked.
#[derive(Clone, Copy, PartialEq)]
pub enum ResultKind {
    Compared,
    Ignored,
    Judged,
    /// Judged, and kept for later ops.
    Handle,
    Iterator,
    /// An iterator, in any order.
    Unordered,
    /// A new collection.
    Instance,
}

impl ResultKind {
    pub(crate) fn is_iterator(self) -> bool {
        matches!(self, Self::Iterator | Self::Unordered)
    }
}

/// When an op runs.
#[derive(Clone, Copy, PartialEq)]
pub enum Schedule {
    WhenDrawn,
    /// Then, and as a part of the full-state check.
    AfterEachOp,
}

/// What the model expects of a call.
pub enum Expected {
    /// The precondition fails.
    Skip,
    Panic,
    /// It returns something, which may then be judged.
    Return,
    /// A result with this `Debug` text.
    Text(String),
    /// An iterator over these, from `item_text`.
    Items(Vec<Entry>),
    /// A new collection, of which this is the model.
    Instance(Box<dyn Any>),
}

/// An iterator whose items are read by `item_text`.
pub struct TextItems<'a>(pub(crate) BoxedIter<'a>);

/// Takes the result of a real call while that may still borrow, and checks it.
pub trait ResultSink {
    fn value(&mut self, result: &dyn Debug);
    fn iterator(&mut self, items: TextItems<'_>);
    /// What the model says of the value.
    fn verdict(&mut self, verdict: Result<(), String>);
    /// A handle, or a new collection.
    fn keep(&mut self, result: Box<dyn Any>);
}

/// The collections that an op acts on, or their models.
#[derive(Default)]
pub(crate) struct Instances<'a> {
    pub(crate) first: Option<&'a mut dyn Any>,
    pub(crate) other: Option<&'a mut dyn Any>,
}

impl Instances<'_> {
    pub(crate) fn with<'b>(&'b mut self, operands: &'b [Operand]) -> Inputs<'b, ()> {
        let instances =
            Instances { first: self.first.as_deref_mut(), other: self.other.as_deref_mut() };
        Inputs { instances, operands, instance_type: PhantomData }
    }
}

/// What one side of an op is given, where `T` is the collection or its model.
pub struct Inputs<'a, T> {
    instances: Instances<'a>,
    operands: &'a [Operand],
    instance_type: PhantomData<fn(T) -> T>,
}

impl<'a, T: 'static> Inputs<'a, T> {
    pub(crate) fn cast<U>(self) -> Inputs<'a, U> {
        Inputs { instances: self.instances, operands: self.operands, instance_type: PhantomData }
    }

    pub fn instance(&mut self) -> &'a mut T {
        let first = self.instances.first.take().and_then(<dyn Any>::downcast_mut);
        first.expect("only a constructor has no instance")
    }

    pub(crate) fn other(&mut self) -> &'a mut T {
        let other = self.instances.other.take().and_then(<dyn Any>::downcast_mut);
        other.expect("an op has one `Other` at most")
    }

    pub(crate) fn operand(&mut self) -> &'a Operand {
        self.operands.split_off_first().expect("an operand for each parameter")
    }

    /// Boxes what a constructor has made, and gives that its type.
    pub fn new_instance(&self, instance: T) -> Box<dyn Any> {
        Box::new(instance)
    }
}

/// What an op says of itself.
pub struct OpHeader {
    pub name: &'static str,
    /// What its real call names the collection.
    pub receiver: &'static str,
    pub parameters: Vec<(&'static str, ParameterKind)>,
    pub result: ResultKind,
    pub schedule: Schedule,
}

type Rule = dyn Fn(Inputs<'_, ()>) -> Expected + Send + Sync + RefUnwindSafe;
/// It is given the real inputs, and the model's for a judge.
type RealCall =
    dyn Fn(Inputs<'_, ()>, Inputs<'_, ()>, &mut dyn ResultSink) + Send + Sync + RefUnwindSafe;

pub(crate) struct CustomOp {
    pub(crate) name: Name,
    pub(crate) header: OpHeader,
    pub(crate) rule: Box<Rule>,
    pub(crate) call: Box<RealCall>,
}

impl CustomOp {
    pub(crate) fn kinds(&self) -> impl Iterator<Item = ParameterKind> {
        self.header.parameters.iter().map(|parameter| parameter.1)
    }

    pub(crate) fn takes_other(&self) -> bool {
        self.kinds().any(|kind| matches!(kind, ParameterKind::Other))
    }
}

/// The model that custom ops act on.
#[derive(Clone, Copy)]
pub(crate) struct ModelType {
    pub(crate) len: fn(&dyn Any) -> usize,
    /// No call is made while it has more items.
    pub(crate) max_len: usize,
    pub(crate) origin: ModelOrigin,
}

#[derive(Clone, Copy)]
pub(crate) enum ModelOrigin {
    /// The oracle's entries, as a list.
    Oracle { list: fn(&[Entry]) -> Box<dyn Any>, entries: fn(&dyn Any) -> Vec<Entry> },
    /// The user's own, for a collection whose type is written so.
    User { real_type: &'static str },
}
