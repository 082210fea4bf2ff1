//! The types that an op's parameters can have.

use std::any::{TypeId, type_name};
use std::fmt::Debug;
use std::marker::PhantomData;
use std::ops::{Bound, RangeBounds};

use crate::adapter::AnyKey;
use crate::adapter::erased::{
    ElementKind, ElementType, Inputs, Operand, ParameterKind, SourceIter,
};
use crate::instrument::failpoint;
use crate::instrument::values::{Aligned, HeapValue, Numbered, OddSized, ZeroSized};
use crate::trace::{Failpoint, KeyKind, KeyRange, KeySpace};

/// What a parameter of an op can be declared as. The real call and the model each get a value of
/// their own.
///
/// | declared as | the op gets |
/// |---|---|
/// | an [`Element`] | one of that type |
/// | [`Index`], [`Count`], [`Capacity`] | a `usize` |
/// | [`Bounds`] | a range of indices |
/// | [`Predicate<T>`] | a closure from `&T` to `bool` |
/// | [`Elements<T>`] | an iterator over elements, or over pairs of them |
/// | [`Handle<H>`] | an `H` that an earlier op has returned |
/// | [`Other`] | a `&mut` to a second collection, or to its model |
#[diagnostic::on_unimplemented(
    message = "the harness cannot draw a `{Self}`",
    note = "see `longmap_harness_core::machine::Argument` for the types that it can, and convert one within the op"
)]
pub trait Argument {
    /// What the op gets, where `C` is the collection or its model.
    type Value<'a, C: 'static>;

    #[doc(hidden)]
    fn kind() -> ParameterKind;

    #[doc(hidden)]
    fn make<'a, C: 'static>(inputs: &mut Inputs<'a, C>) -> Self::Value<'a, C>;
}

/// What a collection can hold. It prints as its number, if it is no string.
///
/// | type | is drawn |
/// |---|---|
/// | an integer, or another [`Key`](crate::adapter::Key) | small, so that it recurs, and sometimes at its limits |
/// | [`HeapKey`](crate::HeapKey) | so too; its drops are tracked, and its traits can panic |
/// | `String`, `Vec<u8>` | with shared prefixes, as for a map's keys |
/// | [`HeapValue`] | with fewer repeats; it is tracked, and can panic |
/// | [`ZeroSized`], [`OddSized`], [`Aligned`] | as a `HeapValue`, but with 0 bytes, 9 bytes, or an alignment of 128 |
#[diagnostic::on_unimplemented(
    message = "the harness cannot make a `{Self}`",
    note = "use an integer, `String`, `Vec<u8>`, `HeapKey`, `HeapValue`, `ZeroSized`, `OddSized` or `Aligned`"
)]
pub trait Element: Debug + Sized + 'static {
    #[doc(hidden)]
    fn element_type() -> ElementType;

    #[doc(hidden)]
    fn of_number(number: i64) -> Self;

    /// What a predicate looks at: the number, or the length of a string.
    #[doc(hidden)]
    fn predicate_number(&self) -> i64;
}

#[diagnostic::do_not_recommend]
impl<K: AnyKey + Debug> Element for K {
    fn element_type() -> ElementType {
        let (low, high) = K::number_range();
        let debug = |number| format!("{:?}", K::from_number(number));
        let keys =
            KeySpace { kind: K::KEY_KIND, range: KeyRange { low, high }, filter: None, debug };
        ElementType { name: type_name::<K>(), kind: ElementKind::Key(keys) }
    }

    fn of_number(number: i64) -> Self {
        K::from_number(number)
    }

    fn predicate_number(&self) -> i64 {
        if K::KEY_KIND == KeyKind::Text { self.text_len() as i64 } else { self.to_number() }
    }
}

macro_rules! value_elements {
    ($($value:ty),*) => {$(
        impl Element for $value {
            fn element_type() -> ElementType {
                ElementType { name: type_name::<Self>(), kind: ElementKind::Value(Self::KIND) }
            }

            fn of_number(number: i64) -> Self {
                Self::new(number)
            }

            fn predicate_number(&self) -> i64 {
                self.number()
            }
        }
    )*};
}

value_elements!(HeapValue, ZeroSized, OddSized, Aligned, ());

/// What a [`Elements`] can yield: an [`Element`], or a pair of them.
pub trait SourceItem: 'static {
    #[doc(hidden)]
    fn source_kind() -> ParameterKind;

    #[doc(hidden)]
    fn of_numbers(numbers: (i64, i64)) -> Self;
}

impl<T: Element> SourceItem for T {
    fn source_kind() -> ParameterKind {
        ParameterKind::Source(T::element_type(), None)
    }

    fn of_numbers(numbers: (i64, i64)) -> Self {
        T::of_number(numbers.0)
    }
}

impl<A: Element, B: Element> SourceItem for (A, B) {
    fn source_kind() -> ParameterKind {
        ParameterKind::Source(A::element_type(), Some(B::element_type()))
    }

    fn of_numbers(numbers: (i64, i64)) -> Self {
        (A::of_number(numbers.0), B::of_number(numbers.1))
    }
}

/// A position at the start, in the middle, anywhere, round the end, or at `usize::MAX`.
pub struct Index;

/// A number of items: 0, small, round the length, or round a power of two. It is never huge.
pub struct Count;

/// Like [`Count`], but sometimes over `isize::MAX`.
pub struct Capacity;

/// A `(Bound<usize>, Bound<usize>)` of two [`Index`]es. It may be invalid: see [`is_within`].
pub struct Bounds;

/// A closure from `&T` to `bool`, whose answer depends only on the element. It can panic.
pub struct Predicate<T>(PhantomData<T>);

/// What an op with `-> handle` has returned. It may be stale, or from the other collection.
pub struct Handle<H>(PhantomData<H>);

/// The second collection. A trace fills it by swapping the two.
pub struct Other;

/// An iterator, whose `size_hint` may be exact, loose or absent. It can panic.
pub struct Elements<T>(SourceIter, PhantomData<fn() -> T>);

impl<T> Elements<T> {
    /// How many items it has left, for a precondition.
    pub fn remaining(&self) -> usize {
        self.0.entries.len() - self.0.yielded
    }
}

impl<T: SourceItem> Iterator for Elements<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.0.next().map(T::of_numbers)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

/// Whether a slice of this length has the range.
///
/// ```
/// use longmap_harness_core::machine::is_within;
///
/// assert!(is_within(1..3, 3) && !is_within(1..=3, 3) && !is_within(..=usize::MAX, 3));
/// ```
pub fn is_within(range: impl RangeBounds<usize>, len: usize) -> bool {
    vec![(); len].get((range.start_bound().cloned(), range.end_bound().cloned())).is_some()
}

/// Each row has a type of parameter, what the op gets, its kind, and how an operand gives that.
macro_rules! arguments {
    ($([$($generics:tt)*] $parameter:ty => $value:ty, $kind:expr, |$operand:pat_param| $make:expr;)*) => {$(
        impl<$($generics)*> Argument for $parameter {
            type Value<'a, C: 'static> = $value;

            fn kind() -> ParameterKind {
                $kind
            }

            fn make<'a, C: 'static>(inputs: &mut Inputs<'a, C>) -> $value {
                let $operand = inputs.operand() else { unreachable!("an operand has its parameter's kind") };
                $make
            }
        }
    )*};
}

arguments! {
    [T: Element] T => T, ParameterKind::Element(T::element_type()), |&Operand::Element(number)| T::of_number(number);
    [] Index => usize, ParameterKind::Index, |&Operand::Size(size)| size;
    [] Count => usize, ParameterKind::Count, |&Operand::Size(size)| size;
    [] Capacity => usize, ParameterKind::Capacity, |&Operand::Size(size)| size;
    [] Bounds => (Bound<usize>, Bound<usize>), ParameterKind::Bounds, |&Operand::Bounds(bounds)| bounds;
    [T: Element] Predicate<T> => Box<dyn Fn(&T) -> bool>, ParameterKind::Predicate(T::element_type()),
        |&Operand::Predicate(filter)| Box::new(move |element| {
            failpoint::hit(Failpoint::Closure);
            filter.has(element.predicate_number())
        });
    [T: SourceItem] Elements<T> => Self, T::source_kind(),
        |Operand::Source(entries, hint)| Self(SourceIter::new(*hint, entries.clone()), PhantomData);
    [H: Copy + 'static] Handle<H> => H, ParameterKind::Handle(TypeId::of::<H>()),
        |Operand::Handle(_, handle)| *handle.downcast_ref().expect("it was chosen by its type");
}

impl Argument for Other {
    type Value<'a, C: 'static> = &'a mut C;

    fn kind() -> ParameterKind {
        ParameterKind::Other
    }

    fn make<'a, C: 'static>(inputs: &mut Inputs<'a, C>) -> &'a mut C {
        inputs.operand();
        inputs.other()
    }
}
