//! The standard shapes of a collection that gives a handle for each value.

/// Whether a new handle may equal a stale one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HandleReuse {
    /// As in a slab.
    Allowed,
    /// As in a generational arena.
    Never,
}

/// The model of [`slab!`](crate::slab) and [`arena!`](crate::arena).
#[derive(Clone, Debug)]
pub struct SlabModel<H, T> {
    /// Each live handle, with its value.
    pub entries: Vec<(H, T)>,
    /// Each handle so far, if none may come twice.
    issued: Vec<H>,
    reuse: HandleReuse,
}

impl<H: Copy + PartialEq, T> SlabModel<H, T> {
    /// An empty model.
    pub fn new(reuse: HandleReuse) -> Self {
        Self { entries: Vec::new(), issued: Vec::new(), reuse }
    }

    /// The number of values.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there is no value.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    fn position(&self, handle: H) -> Option<usize> {
        self.entries.iter().position(|entry| entry.0 == handle)
    }

    /// Judges the handle that the collection has given for a value, and stores the two.
    ///
    /// # Errors
    ///
    /// If the handle is not free.
    pub fn insert(&mut self, handle: H, value: T) -> Result<(), &'static str> {
        if self.position(handle).is_some() {
            return Err("another value has that handle");
        } else if self.issued.contains(&handle) {
            return Err("it equals a stale handle, which now gives the new value");
        }
        if self.reuse == HandleReuse::Never {
            self.issued.push(handle);
        }
        self.entries.push((handle, value));
        Ok(())
    }

    /// The value of a live handle.
    pub fn get(&self, handle: H) -> Option<&T> {
        Some(&self.entries[self.position(handle)?].1)
    }

    /// Replaces the value of a live handle, and returns the old one.
    pub fn replace(&mut self, handle: H, value: T) -> Option<T> {
        let position = self.position(handle)?;
        Some(std::mem::replace(&mut self.entries[position].1, value))
    }

    /// Removes the value of a live handle.
    pub fn remove(&mut self, handle: H) -> Option<T> {
        Some(self.entries.swap_remove(self.position(handle)?).1)
    }

    /// Leaves the model of a new collection, and returns the entries.
    pub fn reset(&mut self) -> Vec<(H, T)> {
        std::mem::replace(self, Self::new(self.reuse)).entries
    }
}

/// Describes a slab, which reuses its handles. It takes the type, the handle and the value, and the
/// rest as [`sequence!`](crate::sequence) does. Its model is a [`SlabModel`](crate::machine::SlabModel).
///
/// ```text
/// slab!(Slab<HeapValue>, usize, HeapValue; new(): Slab::new(); slab)
/// ```
///
/// | group | methods |
/// |---|---|
/// | `basic` | `iter`, `len`, `is_empty`, `clear`, `insert`, `get`, `get_mut`, `contains` |
/// | `common` | `basic`, `iter_mut`, `into_iter`, `retain`, `clone`, `clone_from` |
/// | `slab` | `common`, `remove`, `try_remove`, `drain_values = drain`, `by_index`, `reserve`, `shrink_to_fit` |
/// | `by_index` | with a `usize` that the user picks: `get_at = get`, `remove_at = remove`, `collect` |
///
/// `remove` panics for a stale handle, and `try_remove` returns an `Option`. Iterators yield a handle
/// and a value, in any order. So does `drain`.
#[macro_export]
macro_rules! slab {
    (@add $add:ident $m:ident $types:tt basic = $f:ident) => { $crate::shape_methods!(@group $add $m =>
        iter, len, is_empty, clear, insert, get, get_mut, contains) };
    (@add $add:ident $m:ident $types:tt common = $f:ident) => { $crate::shape_methods!(@group $add $m =>
        basic, iter_mut, into_iter, retain, clone, clone_from) };
    (@add $add:ident $m:ident $types:tt slab = $f:ident) => { $crate::shape_methods!(@group $add $m =>
        common, remove, try_remove, drain_values = drain, by_index, reserve, shrink_to_fit) };
    (@add $add:ident $m:ident $types:tt arena = $f:ident) => { $crate::shape_methods!(@group $add $m =>
        common, try_remove = remove, drain) };
    (@add $add:ident $m:ident $types:tt by_index = $f:ident) => { $crate::shape_methods!(@group $add $m =>
        get_at = get, remove_at = remove, collect) };

    (@add $add:ident $m:ident $types:tt iter = $f:ident) => { $crate::ops!($m => slab, model;
        iter() -> unordered: slab.$f() => &model.entries, after each op) };
    (@add $add:ident $m:ident $types:tt iter_mut = $f:ident) => { $crate::ops!($m => slab, model;
        iter_mut() -> unordered: slab.$f() => &model.entries) };
    (@add $add:ident $m:ident $types:tt into_iter = $f:ident) => { $crate::ops!($m => slab, model;
        into_iter() -> unordered: std::mem::take(slab).$f() => model.reset()) };
    (@add $add:ident $m:ident $types:tt drain = $f:ident) => { $crate::ops!($m => slab, model;
        drain() -> unordered: slab.$f() => model.entries.drain(..)) };
    (@add $add:ident $m:ident $types:tt drain_values = $f:ident) => { $crate::ops!($m => slab, model;
        drain_values() -> unordered: slab.$f() => model.entries.drain(..).map(|entry| entry.1)) };
    (@add $add:ident $m:ident $types:tt clear = $f:ident) => { $crate::ops!($m => slab, model;
        clear(): slab.$f() => model.entries.clear()) };
    (@add $add:ident $m:ident [$h:ty, $t:ty] retain = $f:ident) => { $crate::ops!($m => slab, model;
        retain(keep: $crate::machine::Predicate<$t>): slab.$f(|_, value| keep(value))
            => model.entries.retain(|entry| keep(&entry.1))) };
    (@add $add:ident $m:ident [$h:ty, $t:ty] insert = $f:ident) => { $crate::ops!($m => slab, model;
        insert(value: $t) -> handle: slab.$f(value) => |handle| model.insert(handle, value)) };
    (@add $add:ident $m:ident [$h:ty, $t:ty] get = $f:ident) => { $crate::ops!($m => slab, model;
        get(handle: $crate::machine::Handle<$h>): slab.$f(handle) => model.get(handle)) };
    (@add $add:ident $m:ident [$h:ty, $t:ty] contains = $f:ident) => { $crate::ops!($m => slab, model;
        contains(handle: $crate::machine::Handle<$h>): slab.$f(handle) => model.get(handle).is_some()) };
    (@add $add:ident $m:ident [$h:ty, $t:ty] get_mut = $f:ident) => { $crate::ops!($m => slab, model;
        get_mut(handle: $crate::machine::Handle<$h>, value: $t): slab.$f(handle).map(|old| std::mem::replace(old, value))
            => model.replace(handle, value)) };
    (@add $add:ident $m:ident [$h:ty, $t:ty] try_remove = $f:ident) => { $crate::ops!($m => slab, model;
        try_remove(handle: $crate::machine::Handle<$h>): slab.$f(handle) => model.remove(handle)) };
    (@add $add:ident $m:ident [$h:ty, $t:ty] remove = $f:ident) => { $crate::ops!($m => slab, model;
        remove(handle: $crate::machine::Handle<$h>): slab.$f(handle) => model.remove(handle).unwrap(),
            panics if model.get(handle).is_none()) };
    (@add $add:ident $m:ident $types:tt get_at = $f:ident) => { $crate::ops!($m => slab, model;
        get_at(index: $crate::machine::Index): slab.$f(index) => model.get(index)) };
    (@add $add:ident $m:ident $types:tt remove_at = $f:ident) => { $crate::ops!($m => slab, model;
        remove_at(index: $crate::machine::Index): slab.$f(index) => model.remove(index).unwrap(),
            panics if model.get(index).is_none()) };
    (@add $add:ident $m:ident [$h:ty, $t:ty] collect = $f:ident) => { $crate::ops!($m => slab, model;
        collect(items: $crate::machine::Elements<(u8, $t)>): *slab = items.map(|(index, value)| (index as usize, value)).collect()
            => {
                model.reset();
                model.entries.extend(::std::collections::BTreeMap::from_iter(items.map(|(index, value)| (index.into(), value))))
            }) };
    (@add $add:ident $m:ident [$h:ty, $t:ty] $method:ident = $f:ident) => { $crate::sequence_op!($m, $t, $method = $f) };

    (@new $real:ident $reuse:ident $type:ty, $handle:ty, $value:ty;
        new($($parameters:tt)*): $new:expr $(, if $precondition:expr)?;
        $($methods:tt)*
    ) => {
        $crate::shape_methods!(slab [$handle, $value] $crate::machine! {
            $real: $type, model: $crate::machine::SlabModel<$handle, $value>;
            new($($parameters)*): $new => $crate::machine::SlabModel::new($crate::machine::HandleReuse::$reuse) $(, if $precondition)?;
        } => $($methods)*)
    };
    ($($description:tt)*) => { $crate::slab!(@new slab Allowed $($description)*) };
}

/// Like [`slab!`](crate::slab), where a new handle never equals a stale one.
///
/// The group `arena` is `common`, `try_remove = remove` and `drain`.
///
/// ```text
/// arena!(SlotMap<DefaultKey, HeapValue>, DefaultKey, HeapValue; new(): SlotMap::new(); arena, contains = contains_key)
/// ```
#[macro_export]
macro_rules! arena {
    ($($description:tt)*) => { $crate::slab!(@new arena Never $($description)*) };
}
