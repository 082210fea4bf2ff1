//! The standard shapes of a priority queue: of plain items, and of keys that each have a priority.

/// Describes a heap whose items are their own priorities, as those of `BinaryHeap` are. It is written
/// as [`sequence!`](crate::sequence) is, and has the same model.
///
/// ```
/// use std::collections::BinaryHeap;
///
/// use longmap_harness_core::{HeapKey, priority_queue};
///
/// let machine = priority_queue!(BinaryHeap<HeapKey>, HeapKey; new(): BinaryHeap::new(); binary_heap);
/// machine.inject_panics().target().search(1, 50).unwrap();
/// ```
///
/// | group | methods |
/// |---|---|
/// | `basic` | `iter`, `len`, `is_empty`, `clear`, `push` |
/// | `binary_heap` | `basic`, `pop`, `peek`, `peek_mut`, `into_sorted_vec`, `into_iter`, `drain`, `retain`, `extend`, `collect`, `append`, `clone`, `clone_from`, `growable` |
///
/// `pop` and `peek` give the greatest item, and `pop_min` and `peek_min` the least. A bounded heap can
/// have `try_push`.
#[macro_export]
macro_rules! priority_queue {
    (@add $add:ident $m:ident [$t:ty] basic = $f:ident) => { $crate::shape_methods!(@group $add $m =>
        iter, len, is_empty, clear, push) };
    (@add $add:ident $m:ident [$t:ty] binary_heap = $f:ident) => { $crate::shape_methods!(@group $add $m =>
        basic, pop, peek, peek_mut, into_sorted_vec, into_iter, drain, retain, extend, collect, append, clone, clone_from,
        growable) };

    (@add $add:ident $m:ident [$t:ty] iter = $f:ident) => { $crate::ops!($m => queue, model;
        iter() -> unordered: queue.$f() => model.iter(), after each op) };
    (@add $add:ident $m:ident [$t:ty] peek = $f:ident) => { $crate::ops!($m => queue, model;
        peek(): queue.$f() => model.iter().max(), after each op) };
    (@add $add:ident $m:ident [$t:ty] peek_min = $f:ident) => { $crate::ops!($m => queue, model;
        peek_min(): queue.$f() => model.iter().min(), after each op) };
    (@add $add:ident $m:ident [$t:ty] pop = $f:ident) => { $crate::ops!($m => queue, model;
        pop(): queue.$f() => { model.sort(); model.pop() }) };
    (@add $add:ident $m:ident [$t:ty] pop_min = $f:ident) => { $crate::ops!($m => queue, model;
        pop_min(): queue.$f() => { model.sort(); model.try_remove(0) }) };
    (@add $add:ident $m:ident [$t:ty] peek_mut = $f:ident) => { $crate::ops!($m => queue, model;
        peek_mut(value: $t): queue.$f().map(|mut top| std::mem::replace(&mut *top, value))
            => model.iter_mut().max().map(|top| std::mem::replace(top, value))) };
    (@add $add:ident $m:ident [$t:ty] into_sorted_vec = $f:ident) => { $crate::ops!($m => queue, model;
        into_sorted_vec(): std::mem::take(queue).$f() => { model.sort(); model.take() }) };
    (@add $add:ident $m:ident [$t:ty] into_iter = $f:ident) => { $crate::ops!($m => queue, model;
        into_iter() -> unordered: std::mem::take(queue).$f() => model.take()) };
    (@add $add:ident $m:ident [$t:ty] drain = $f:ident) => { $crate::ops!($m => queue, model;
        drain() -> unordered: queue.$f() => model.take()) };
    (@add $($rest:tt)*) => { $crate::sequence!(@add $($rest)*) };

    (
        $type:ty, $element:ty;
        new($($parameters:tt)*): $new:expr $(, bounded $bound:expr)? $(, if $precondition:expr)?;
        $($methods:tt)*
    ) => {
        $crate::shape_methods!(priority_queue [$element] $crate::machine! {
            queue: $type, model: $crate::machine::SequenceModel<$element>;
            new($($parameters)*): $new => $crate::machine::SequenceModel::new(usize::MAX $(.min($bound))?) $(, if $precondition)?;
        } => $($methods)*)
    };
}

/// Describes a queue of distinct keys, each with a priority. It takes the type, the key and the
/// priority, and the rest as [`sequence!`](crate::sequence) does. Its model is a `BTreeMap`.
///
/// ```text
/// keyed_priority_queue!(PriorityQueue<u8, i64>, u8, i64; new(): PriorityQueue::new(); basic, pop, peek)
/// ```
///
/// | group | methods, with the signatures of the crate priority-queue |
/// |---|---|
/// | `basic` | `iter`, `len`, `is_empty`, `clear`, `push`, `get_priority`, `change_priority` |
/// | `common` | `basic`, `remove`, `retain`, `extend`, `collect`, `into_iter`, `drain`, `clone` |
///
/// `pop` and `peek` may give any key that has the greatest priority, and `pop_min` and `peek_min` any
/// that has the least.
#[macro_export]
macro_rules! keyed_priority_queue {
    (@add $add:ident $m:ident [$k:ty, $p:ty] basic = $f:ident) => { $crate::shape_methods!(@group $add $m =>
        iter, len, is_empty, clear, push, get_priority, change_priority) };
    (@add $add:ident $m:ident [$k:ty, $p:ty] common = $f:ident) => { $crate::shape_methods!(@group $add $m =>
        basic, remove, retain, extend, collect, into_iter, drain, clone) };

    (@add $add:ident $m:ident $types:tt peek = $f:ident) => { $crate::keyed_priority_queue!(@peek $m peek = $f, max) };
    (@add $add:ident $m:ident $types:tt peek_min = $f:ident) => { $crate::keyed_priority_queue!(@peek $m peek_min = $f, min) };
    (@peek $m:ident $name:ident = $f:ident, $extreme:ident) => { $crate::ops!($m => queue, model;
        $name() -> judged: queue.$f() => |top| match top {
            Some((key, priority)) => model.values().$extreme() == Some(priority) && model.get(key) == Some(priority),
            None => model.is_empty(),
        }, after each op) };
    (@add $add:ident $m:ident $types:tt pop = $f:ident) => { $crate::keyed_priority_queue!(@pop $m pop = $f, max) };
    (@add $add:ident $m:ident $types:tt pop_min = $f:ident) => { $crate::keyed_priority_queue!(@pop $m pop_min = $f, min) };
    (@pop $m:ident $name:ident = $f:ident, $extreme:ident) => { $crate::ops!($m => queue, model;
        $name() -> judged: queue.$f() => |top| match top {
            Some((key, priority)) => model.values().$extreme() == Some(&priority) && model.remove(&key) == Some(priority),
            None => model.is_empty(),
        }) };

    (@add $add:ident $m:ident [$k:ty, $p:ty] push = $f:ident) => { $crate::ops!($m => queue, model;
        push(key: $k, priority: $p): queue.$f(key, priority) => model.insert(key, priority)) };
    (@add $add:ident $m:ident [$k:ty, $p:ty] get_priority = $f:ident) => { $crate::ops!($m => queue, model;
        get_priority(key: $k): queue.$f(&key) => model.get(&key)) };
    (@add $add:ident $m:ident [$k:ty, $p:ty] change_priority = $f:ident) => { $crate::ops!($m => queue, model;
        change_priority(key: $k, priority: $p): queue.$f(&key, priority)
            => model.get_mut(&key).map(|old| std::mem::replace(old, priority))) };
    (@add $add:ident $m:ident [$k:ty, $p:ty] remove = $f:ident) => { $crate::ops!($m => queue, model;
        remove(key: $k): queue.$f(&key) => model.remove_entry(&key)) };
    (@add $add:ident $m:ident [$k:ty, $p:ty] retain = $f:ident) => { $crate::ops!($m => queue, model;
        retain(keep: $crate::machine::Predicate<$k>): queue.$f(|key, _| keep(key)) => model.retain(|key, _| keep(key))) };
    (@add $add:ident $m:ident [$k:ty, $p:ty] extend = $f:ident) => { $crate::ops!($m => queue, model;
        extend(items: $crate::machine::Elements<($k, $p)>): queue.$f(items) => model.extend(items)) };
    (@add $add:ident $m:ident [$k:ty, $p:ty] collect = $f:ident) => { $crate::ops!($m => queue, model;
        collect(items: $crate::machine::Elements<($k, $p)>): *queue = items.collect() => *model = items.collect()) };
    (@add $add:ident $m:ident $types:tt into_iter = $f:ident) => { $crate::ops!($m => queue, model;
        into_iter() -> unordered: std::mem::take(queue).$f() => std::mem::take(model)) };
    (@add $add:ident $m:ident $types:tt drain = $f:ident) => { $crate::ops!($m => queue, model;
        drain() -> unordered: queue.$f() => std::mem::take(model)) };
    (@add $add:ident $m:ident [$k:ty, $p:ty] $($rest:tt)*) => { $crate::priority_queue!(@add $add $m [$k] $($rest)*) };

    ($type:ty, $key:ty, $priority:ty; new($($parameters:tt)*): $new:expr $(, if $precondition:expr)?; $($methods:tt)*) => {
        $crate::shape_methods!(keyed_priority_queue [$key, $priority] $crate::machine! {
            queue: $type, model: ::std::collections::BTreeMap<$key, $priority>;
            new($($parameters)*): $new => ::std::collections::BTreeMap::new() $(, if $precondition)?;
        } => $($methods)*)
    };
}
