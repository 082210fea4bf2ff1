//! The standard shape of a vector, a deque or a ring buffer.

use std::ops::{Deref, DerefMut};

/// The model of [`sequence!`](crate::sequence) and [`priority_queue!`](crate::priority_queue). It
/// dereferences to a `Vec`.
#[derive(Clone, Debug)]
pub struct SequenceModel<T> {
    items: Vec<T>,
    /// The most items that the collection can hold.
    pub bound: usize,
}

impl<T> SequenceModel<T> {
    /// An empty model. With no bound, give `usize::MAX`.
    pub fn new(bound: usize) -> Self {
        Self { items: Vec::new(), bound }
    }

    /// Whether so many more items fit.
    pub fn has_room(&self, more: usize) -> bool {
        more <= self.bound - self.len()
    }

    /// Inserts the item if it fits, and says whether it did.
    pub fn try_insert(&mut self, index: usize, item: T) -> bool {
        let has_room = self.has_room(1);
        if has_room {
            self.insert(index, item);
        }
        has_room
    }

    /// Removes the item at an index, if there is one.
    pub fn try_remove(&mut self, index: usize) -> Option<T> {
        (index < self.len()).then(|| self.remove(index))
    }

    /// Removes every item.
    pub fn take(&mut self) -> Vec<T> {
        std::mem::take(&mut self.items)
    }
}

impl<T> Deref for SequenceModel<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.items
    }
}

impl<T> DerefMut for SequenceModel<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.items
    }
}

/// Describes a vector, a deque or a ring buffer, and gives a [`Machine`](crate::Machine) whose model is a
/// [`SequenceModel`](crate::machine::SequenceModel).
///
/// It takes the type and its [`Element`](crate::machine::Element), then the constructor, and then the
/// methods. The constructor may be followed by `, bounded N` and by `, if CONDITION`.
///
/// ```
/// use std::collections::VecDeque;
///
/// use longmap_harness_core::machine::Count;
/// use longmap_harness_core::{HeapValue, sequence};
///
/// let machine = sequence!(
///     VecDeque<HeapValue>, HeapValue;
///     new(capacity: Count): VecDeque::with_capacity(capacity);
///     deque; except append
/// );
/// machine.inject_panics().target().search(1, 50).unwrap();
/// ```
///
/// | group | methods, with std's signatures |
/// |---|---|
/// | `basic` | `iter`, `len`, `is_empty`, `clear` |
/// | `common` | `basic`, `get`, `get_mut`, `iter_mut`, `into_iter`, `extend`, `collect`, `clone`, `clone_from`, `eq` |
/// | `basic_vec` | `common`, `push`, `pop`, `insert`, `remove`, `swap_remove`, `truncate`, `drain`, `retain` |
/// | `vec` | `basic_vec`, `growable`, `append`, `split_off`, `resize`, `resize_with`, `retain_mut`, `extend_from_slice`, `extend_from_within`, `dedup`, `splice`, `extract_if` |
/// | `basic_deque` | `common`, `push_back`, `push_front`, `pop_back`, `pop_front`, `front`, `back` |
/// | `deque` | `basic_deque`, `growable`, `insert`, `try_remove = remove`, `swap`, `swap_remove_back`, `swap_remove_front`, `truncate`, `drain`, `range`, `retain`, `retain_mut`, `append`, `split_off`, `resize`, `resize_with`, `rotate_left`, `rotate_right`, `make_contiguous` |
/// | `growable` | `reserve`, `try_reserve`, `shrink_to_fit` |
///
/// Those never add more than a bounded sequence can hold. These say what it does when it is full:
///
/// | method | when it is full |
/// |---|---|
/// | `try_push`, `try_push_front`, `try_insert` | returns an `Err` |
/// | `push_or_panic`, `insert_or_panic` | panics |
/// | `push_overwriting`, `push_front_overwriting` | drops or returns the item at the other end |
///
/// `truncate_front` keeps the last so many items. As in [`forward!`](crate::forward), `try_push = push`
/// gives your own name for a method, in a group or not, and `; except` leaves some out of a group. `into_iter` needs
/// `Default`. [`ops!`](crate::ops) adds any other method, or replaces one of these.
#[macro_export]
macro_rules! sequence {
    (@add $add:ident $m:ident [$t:ty] basic = $f:ident) => { $crate::shape_methods!(@group $add $m => iter, len, is_empty, clear) };
    (@add $add:ident $m:ident [$t:ty] common = $f:ident) => { $crate::shape_methods!(@group $add $m =>
        basic, get, get_mut, iter_mut, into_iter, extend, collect, clone, clone_from, eq) };
    (@add $add:ident $m:ident [$t:ty] basic_vec = $f:ident) => { $crate::shape_methods!(@group $add $m =>
        common, push, pop, insert, remove, swap_remove, truncate, drain, retain) };
    (@add $add:ident $m:ident [$t:ty] vec = $f:ident) => { $crate::shape_methods!(@group $add $m =>
        basic_vec, growable, append, split_off, resize, resize_with, retain_mut, extend_from_slice, extend_from_within,
        dedup, splice, extract_if) };
    (@add $add:ident $m:ident [$t:ty] basic_deque = $f:ident) => { $crate::shape_methods!(@group $add $m =>
        common, push_back, push_front, pop_back, pop_front, front, back) };
    (@add $add:ident $m:ident [$t:ty] deque = $f:ident) => { $crate::shape_methods!(@group $add $m =>
        basic_deque, growable, insert, try_remove = remove, swap, swap_remove_back, swap_remove_front, truncate, drain,
        range, retain, retain_mut, append, split_off, resize, resize_with, rotate_left, rotate_right, make_contiguous) };
    (@add $add:ident $m:ident [$t:ty] growable = $f:ident) => { $crate::shape_methods!(@group $add $m =>
        reserve, try_reserve, shrink_to_fit) };
    (@add $add:ident $m:ident [$t:ty] $method:ident = $f:ident) => { $crate::sequence_op!($m, $t, $method = $f) };

    (
        $type:ty, $element:ty;
        new($($parameters:tt)*): $new:expr $(, bounded $bound:expr)? $(, if $precondition:expr)?;
        $($methods:tt)*
    ) => {
        $crate::shape_methods!(sequence [$element] $crate::machine! {
            vec: $type, model: $crate::machine::SequenceModel<$element>;
            new($($parameters)*): $new => $crate::machine::SequenceModel::new(usize::MAX $(.min($bound))?) $(, if $precondition)?;
        }.max_len(1 << 16) => $($methods)*)
    };
}

/// The op for each method of a sequence. `$f` is the collection's name for it.
#[doc(hidden)]
#[macro_export]
macro_rules! sequence_op {
    ($m:ident, $t:ty, iter = $f:ident) => { $crate::ops!($m => vec, model;
        iter() -> iterator: vec.$f() => model.iter(), after each op) };
    ($m:ident, $t:ty, len = $f:ident) => { $crate::ops!($m => vec, model;
        len(): vec.$f() => model.len(), after each op) };
    ($m:ident, $t:ty, is_empty = $f:ident) => { $crate::ops!($m => vec, model;
        is_empty(): vec.$f() => model.is_empty(), after each op) };
    ($m:ident, $t:ty, clear = $f:ident) => { $crate::ops!($m => vec, model;
        clear() -> ignored: vec.$f() => model.clear()) };

    // One item.
    ($m:ident, $t:ty, get = $f:ident) => { $crate::ops!($m => vec, model;
        get(index: $crate::machine::Index): vec.$f(index) => model.get(index)) };
    ($m:ident, $t:ty, get_mut = $f:ident) => { $crate::ops!($m => vec, model;
        get_mut(index: $crate::machine::Index, value: $t): vec.$f(index).map(|old| std::mem::replace(old, value))
            => model.get_mut(index).map(|old| std::mem::replace(old, value))) };
    ($m:ident, $t:ty, front = $f:ident) => { $crate::ops!($m => vec, model; front(): vec.$f() => model.first()) };
    ($m:ident, $t:ty, back = $f:ident) => { $crate::ops!($m => vec, model; back(): vec.$f() => model.last()) };
    ($m:ident, $t:ty, push = $f:ident) => { $crate::ops!($m => vec, model;
        push(value: $t) -> ignored: vec.$f(value) => model.push(value), if model.has_room(1)) };
    ($m:ident, $t:ty, push_back = $f:ident) => { $crate::ops!($m => vec, model;
        push_back(value: $t) -> ignored: vec.$f(value) => model.push(value), if model.has_room(1)) };
    ($m:ident, $t:ty, push_front = $f:ident) => { $crate::ops!($m => vec, model;
        push_front(value: $t) -> ignored: vec.$f(value) => model.insert(0, value), if model.has_room(1)) };
    ($m:ident, $t:ty, insert = $f:ident) => { $crate::ops!($m => vec, model;
        insert(index: $crate::machine::Index, value: $t) -> ignored: vec.$f(index, value) => model.insert(index, value),
            if model.has_room(1), panics if index > model.len()) };
    ($m:ident, $t:ty, pop = $f:ident) => { $crate::ops!($m => vec, model; pop(): vec.$f() => model.pop()) };
    ($m:ident, $t:ty, pop_back = $f:ident) => { $crate::ops!($m => vec, model; pop_back(): vec.$f() => model.pop()) };
    ($m:ident, $t:ty, pop_front = $f:ident) => { $crate::ops!($m => vec, model; pop_front(): vec.$f() => model.try_remove(0)) };
    ($m:ident, $t:ty, remove = $f:ident) => { $crate::ops!($m => vec, model;
        remove(index: $crate::machine::Index): vec.$f(index) => model.remove(index), panics if index >= model.len()) };
    ($m:ident, $t:ty, try_remove = $f:ident) => { $crate::ops!($m => vec, model;
        try_remove(index: $crate::machine::Index): vec.$f(index) => model.try_remove(index)) };
    ($m:ident, $t:ty, swap_remove = $f:ident) => { $crate::ops!($m => vec, model;
        swap_remove(index: $crate::machine::Index): vec.$f(index) => model.swap_remove(index), panics if index >= model.len()) };
    ($m:ident, $t:ty, swap_remove_back = $f:ident) => { $crate::ops!($m => vec, model;
        swap_remove_back(index: $crate::machine::Index): vec.$f(index) => (index < model.len()).then(|| model.swap_remove(index))) };
    ($m:ident, $t:ty, swap_remove_front = $f:ident) => { $crate::ops!($m => vec, model;
        swap_remove_front(index: $crate::machine::Index): vec.$f(index)
            => (index < model.len()).then(|| { model.swap(0, index); model.remove(0) })) };
    ($m:ident, $t:ty, swap = $f:ident) => { $crate::ops!($m => vec, model;
        swap(a: $crate::machine::Index, b: $crate::machine::Index): vec.$f(a, b) => model.swap(a, b),
            panics if a.max(b) >= model.len()) };

    // When it is full.
    ($m:ident, $t:ty, try_push = $f:ident) => { $crate::ops!($m => vec, model;
        try_push(value: $t): vec.$f(value).is_ok() => model.try_insert(model.len(), value)) };
    ($m:ident, $t:ty, try_push_front = $f:ident) => { $crate::ops!($m => vec, model;
        try_push_front(value: $t): vec.$f(value).is_ok() => model.try_insert(0, value)) };
    ($m:ident, $t:ty, try_insert = $f:ident) => { $crate::ops!($m => vec, model;
        try_insert(index: $crate::machine::Index, value: $t): vec.$f(index, value).is_ok() => model.try_insert(index, value),
            if index <= model.len()) };
    ($m:ident, $t:ty, push_or_panic = $f:ident) => { $crate::ops!($m => vec, model;
        push_or_panic(value: $t) -> ignored: vec.$f(value) => model.push(value), panics if !model.has_room(1)) };
    ($m:ident, $t:ty, insert_or_panic = $f:ident) => { $crate::ops!($m => vec, model;
        insert_or_panic(index: $crate::machine::Index, value: $t) -> ignored: vec.$f(index, value) => model.insert(index, value),
            panics if index > model.len() || !model.has_room(1)) };
    ($m:ident, $t:ty, push_overwriting = $f:ident) => { $crate::ops!($m => vec, model;
        push_overwriting(value: $t) -> ignored: vec.$f(value)
            => { model.push(value); if model.len() > model.bound { model.remove(0); } }) };
    ($m:ident, $t:ty, push_front_overwriting = $f:ident) => { $crate::ops!($m => vec, model;
        push_front_overwriting(value: $t) -> ignored: vec.$f(value)
            => { model.insert(0, value); if model.len() > model.bound { model.pop(); } }) };

    // Iterators.
    ($m:ident, $t:ty, iter_mut = $f:ident) => { $crate::ops!($m => vec, model; iter_mut() -> iterator: vec.$f() => model.iter()) };
    ($m:ident, $t:ty, into_iter = $f:ident) => { $crate::ops!($m => vec, model;
        into_iter() -> iterator: std::mem::take(vec).$f() => model.take()) };
    ($m:ident, $t:ty, range = $f:ident) => { $crate::ops!($m => vec, model;
        range(range: $crate::machine::Bounds) -> iterator: vec.$f(range) => &model[range],
            panics if !$crate::machine::is_within(range, model.len())) };
    ($m:ident, $t:ty, drain = $f:ident) => { $crate::ops!($m => vec, model;
        drain(range: $crate::machine::Bounds) -> iterator: vec.$f(range) => model.drain(range),
            panics if !$crate::machine::is_within(range, model.len())) };
    ($m:ident, $t:ty, splice = $f:ident) => { $crate::ops!($m => vec, model;
        splice(range: $crate::machine::Bounds, items: $crate::machine::Elements<$t>) -> iterator: vec.$f(range, items)
            => model.splice(range, items),
            if model.has_room(items.remaining()), panics if !$crate::machine::is_within(range, model.len())) };
    ($m:ident, $t:ty, extract_if = $f:ident) => { $crate::ops!($m => vec, model;
        extract_if(range: $crate::machine::Bounds, is_taken: $crate::machine::Predicate<$t>, most: $crate::machine::Index):
            Vec::from_iter(vec.$f(range, |item| is_taken(item)).take(most))
            => Vec::from_iter(model.extract_if(range, |item| is_taken(item)).take(most)),
            panics if !$crate::machine::is_within(range, model.len())) };

    // Many items.
    ($m:ident, $t:ty, truncate = $f:ident) => { $crate::ops!($m => vec, model;
        truncate(len: $crate::machine::Index) -> ignored: vec.$f(len) => model.truncate(len)) };
    ($m:ident, $t:ty, truncate_front = $f:ident) => { $crate::ops!($m => vec, model;
        truncate_front(len: $crate::machine::Index) -> ignored: vec.$f(len)
            => { let extra = model.len().saturating_sub(len); model.drain(..extra); }) };
    ($m:ident, $t:ty, retain = $f:ident) => { $crate::ops!($m => vec, model;
        retain(keep: $crate::machine::Predicate<$t>) -> ignored: vec.$f(|item| keep(item)) => model.retain(keep)) };
    ($m:ident, $t:ty, retain_mut = $f:ident) => { $crate::ops!($m => vec, model;
        retain_mut(keep: $crate::machine::Predicate<$t>) -> ignored: vec.$f(|item| keep(item)) => model.retain(keep)) };
    ($m:ident, $t:ty, dedup = $f:ident) => { $crate::ops!($m => vec, model; dedup() -> ignored: vec.$f() => model.dedup()) };
    ($m:ident, $t:ty, extend = $f:ident) => { $crate::ops!($m => vec, model;
        extend(items: $crate::machine::Elements<$t>) -> ignored: vec.$f(items) => model.extend(items),
            if model.has_room(items.remaining())) };
    ($m:ident, $t:ty, extend_from_slice = $f:ident) => { $crate::ops!($m => vec, model;
        extend_from_slice(items: $crate::machine::Elements<$t>) -> ignored: vec.$f(&Vec::from_iter(items)) => model.extend(items),
            if model.has_room(items.remaining())) };
    ($m:ident, $t:ty, extend_from_within = $f:ident) => { $crate::ops!($m => vec, model;
        extend_from_within(range: $crate::machine::Bounds) -> ignored: vec.$f(range) => model.extend_from_within(range),
            if model.has_room(model.get(range).map_or(0, <[_]>::len)),
            panics if !$crate::machine::is_within(range, model.len())) };
    ($m:ident, $t:ty, collect = $f:ident) => { $crate::ops!($m => vec, model;
        collect(items: $crate::machine::Elements<$t>): *vec = items.collect() => **model = items.collect(),
            if items.remaining() <= model.bound) };
    ($m:ident, $t:ty, resize = $f:ident) => { $crate::ops!($m => vec, model;
        resize(len: $crate::machine::Count, value: $t) -> ignored: vec.$f(len, value) => model.resize(len, value),
            if len <= model.bound) };
    ($m:ident, $t:ty, resize_with = $f:ident) => { $crate::ops!($m => vec, model;
        resize_with(len: $crate::machine::Count, value: $t) -> ignored: vec.$f(len, || value.clone()) => model.resize(len, value),
            if len <= model.bound) };
    ($m:ident, $t:ty, rotate_left = $f:ident) => { $crate::ops!($m => vec, model;
        rotate_left(by: $crate::machine::Index): vec.$f(by) => model.rotate_left(by), panics if by > model.len()) };
    ($m:ident, $t:ty, rotate_right = $f:ident) => { $crate::ops!($m => vec, model;
        rotate_right(by: $crate::machine::Index): vec.$f(by) => model.rotate_right(by), panics if by > model.len()) };
    ($m:ident, $t:ty, make_contiguous = $f:ident) => { $crate::ops!($m => vec, model; make_contiguous(): vec.$f() => &model[..]) };

    // Two collections.
    ($m:ident, $t:ty, clone = $f:ident) => { $crate::ops!($m => vec, model;
        clone(other: $crate::machine::Other): *other = vec.$f() => *other = model.clone()) };
    ($m:ident, $t:ty, clone_from = $f:ident) => { $crate::ops!($m => vec, model;
        clone_from(other: $crate::machine::Other): vec.$f(&*other) => *model = other.clone()) };
    ($m:ident, $t:ty, eq = $f:ident) => { $crate::ops!($m => vec, model;
        eq(other: $crate::machine::Other): *vec == *other => **model == **other) };
    ($m:ident, $t:ty, append = $f:ident) => { $crate::ops!($m => vec, model;
        append(other: $crate::machine::Other) -> ignored: vec.$f(other) => model.append(other), if model.has_room(other.len())) };
    ($m:ident, $t:ty, split_off = $f:ident) => { $crate::ops!($m => vec, model;
        split_off(at: $crate::machine::Index, other: $crate::machine::Other): *other = vec.$f(at) => **other = model.split_off(at),
            panics if at > model.len()) };

    // Capacity. Collections differ in how many zero-sized items they can have.
    ($m:ident, $t:ty, reserve = $f:ident) => { $crate::ops!($m => vec, model;
        reserve(more: $crate::machine::Capacity) -> judged: { vec.$f(more); vec.capacity() } => |room| room >= model.len() + more,
            if more <= isize::MAX as usize || size_of::<$t>() > 0, panics if more > isize::MAX as usize) };
    ($m:ident, $t:ty, try_reserve = $f:ident) => { $crate::ops!($m => vec, model;
        try_reserve(more: $crate::machine::Capacity): vec.$f(more).is_ok() => more <= isize::MAX as usize,
            if more <= isize::MAX as usize || size_of::<$t>() > 0) };
    ($m:ident, $t:ty, shrink_to_fit = $f:ident) => { $crate::ops!($m => vec, model; shrink_to_fit() -> ignored: vec.$f() => ()) };

    ($m:ident, $t:ty, $method:ident = $f:ident) => {
        compile_error!(concat!("this shape has no method `", stringify!($method), "`: add it with `ops!`"))
    };
}
