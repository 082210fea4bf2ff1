//! The macros that turn a line into an op. They are macros so that a finding can quote the real call.

/// Describes a collection and its model, and gives a [`Machine`](crate::Machine).
///
/// The first line names the two, and gives their types. The model needs a method `len`. The
/// constructor `new` comes next, and then the ops, as in [`ops!`](crate::ops). At least one op must
/// run `after each op`.
///
/// ```
/// use std::collections::LinkedList;
///
/// use longmap_harness_core::machine::{Index, Other};
/// use longmap_harness_core::{HeapValue, machine};
///
/// let machine = machine! {
///     list: LinkedList<HeapValue>, model: Vec<HeapValue>;
///     new(): LinkedList::new() => Vec::new();
///     iter() -> iterator: list.iter() => model.iter(), after each op;
///     push(value: HeapValue): list.push_back(value) => model.push(value);
///     pop(): list.pop_front() => Some(model.remove(0)), if !model.is_empty();
///     split_off(at: Index, other: Other): *other = list.split_off(at) => *other = model.split_off(at),
///         panics if at > model.len();
/// };
/// machine.inject_panics().target().search(1, 100).unwrap();
/// ```
#[macro_export]
macro_rules! machine {
    (
        $real:ident: $real_type:ty, $model:ident: $model_type:ty;
        new($($parameter:ident: $type:ty),* $(,)?): $real_call:expr => $model_call:expr
            $(, if $precondition:expr)? $(, panics if $panics:expr)?;
        $($ops:tt)*
    ) => {{
        let machine = $crate::Machine::<$real_type, $model_type>::new(stringify!($real_type), |model| {
            $crate::machine::support::model_of::<$model_type>(model).len()
        });
        let machine = $crate::one_op!(
            machine, $real, $model, new, [$($parameter: $type),*], [instance], $real_call, $model_call,
            [$($precondition)?], [$($panics)?], []
        );
        $crate::ops!(machine => $real, $model; $($ops)*)
    }};
}

/// Adds ops to a [`Machine`](crate::Machine), or to a map's [`Adapter`](crate::Adapter).
///
/// ```text
/// ops!(machine => REAL, MODEL;
///     NAME(PARAMETER: TYPE, …) -> RESULT: REAL CALL => MODEL'S CALL, if …, panics if …, after each op;
///     …
/// )
/// ```
///
/// `REAL` and `MODEL` name a `&mut` to each. A map's model is a `Vec<(K, V)>` of its entries, in the
/// map's order, or by key if it has none. Each `TYPE` is an [`Argument`](crate::machine::Argument).
///
/// | `-> RESULT` | the real result | the model gives |
/// |---|---|---|
/// | left out | must print as the model's does, with `Debug` | a result |
/// | `ignored` | may be anything | anything |
/// | `iterator` | gets every check on an iterator. Dropping it must do what running it to its end does. | the items |
/// | `unordered` | so too, in any order | the items |
/// | `judged` | is for the model to judge | a closure from the result to a [`Verdict`](crate::machine::Verdict) |
/// | `handle` | so too, and later ops can take it as a [`Handle`](crate::machine::Handle) | the same |
///
/// | each of these may follow, in this order | meaning |
/// |---|---|
/// | `, if CONDITION` | The op is skipped unless this holds. |
/// | `, panics if CONDITION` | If this holds, the real call must panic and change nothing. The model's call is not made. |
/// | `, after each op` | It is also a check of the contents or the invariant. It has no parameters, and gets `&` for `&mut`. It is not for an adapter. |
///
/// The conditions see the model and the arguments. A panic in the model is reported as a mistake in
/// the model.
///
/// An op replaces an earlier one of the same name. On an adapter it also replaces the harness's rule
/// for the method of that name.
///
/// ```
/// use std::collections::BTreeMap;
///
/// use longmap_harness_core::{Adapter, HeapValue, forward, ops};
///
/// let adapter = Adapter::<BTreeMap<u8, HeapValue>, u8, HeapValue>::new(|_| BTreeMap::new());
/// let adapter = ops!(forward!(adapter.sorted() => basic) => map, entries;
///     between(low: u8, high: u8) -> iterator: map.range(low..high)
///         => entries.iter().filter(|entry| (low..high).contains(&entry.0)), if low <= high;
/// );
/// adapter.target().search(1, 100).unwrap();
/// ```
///
/// # Panics
///
/// If a name has more than 24 letters, or has a capital. Also if the arguments need more than the 8
/// numbers that a trace has for them: `Bounds` takes 3, `Elements` 4, `Other` none and the rest one
/// each, and so does a result that is an iterator or a handle.
#[macro_export]
macro_rules! ops {
    (
        $machine:expr => $real:ident, $model:ident;
        $(
            $name:ident($($parameter:ident: $type:ty),* $(,)?) $(-> $result:ident)?: $real_call:expr => $model_call:expr
                $(, if $precondition:expr)? $(, panics if $panics:expr)? $(, after each $op:ident)?
        );* $(;)?
    ) => {{
        let machine = $machine;
        $(let machine = $crate::one_op!(
            machine, $real, $model, $name, [$($parameter: $type),*], [$($result)?], $real_call, $model_call,
            [$($precondition)?], [$($panics)?], [$($op)?]
        );)*
        machine
    }};
}

/// Adds one op. Each part that may be absent is in brackets.
#[doc(hidden)]
#[macro_export]
macro_rules! one_op {
    (
        $machine:ident, $real:ident, $model:ident, $name:ident, [$($parameter:ident: $type:ty),*], $result:tt,
        $real_call:expr, $model_call:expr, [$($precondition:expr)?], [$($panics:expr)?], $schedule:tt
    ) => {{
        let header = $crate::machine::support::OpHeader {
            name: stringify!($name),
            receiver: stringify!($real),
            parameters: ::std::vec![$((stringify!($parameter), <$type as $crate::machine::Argument>::kind())),*],
            result: $crate::one_op!(@kind $result),
            schedule: $crate::one_op!(@schedule $schedule),
        };
        #[allow(unused, clippy::all, clippy::pedantic)]
        let machine = $machine.custom_op(
            header,
            stringify!($real_call),
            move |mut inputs| {
                $crate::one_op!(@open $result $schedule inputs, $model, $($parameter: $type),*);
                $(if !$precondition {
                    return $crate::machine::support::Expected::Skip;
                })?
                $(if $panics {
                    return $crate::machine::support::Expected::Panic;
                })?
                $crate::one_op!(@expect $result inputs, $model_call)
            },
            move |mut inputs, mut model_inputs, sink| {
                $crate::one_op!(@open $result $schedule inputs, $real, $($parameter: $type),*);
                let result = $real_call;
                $crate::one_op!(@give $result inputs, sink, result, {
                    $crate::one_op!(@open $result [] model_inputs, $model, $($parameter: $type),*);
                    $crate::machine::support::judge(sink, result, $model_call);
                });
            },
        );
        machine
    }};

    (@kind []) => { $crate::machine::support::ResultKind::Compared };
    (@kind [ignored]) => { $crate::machine::support::ResultKind::Ignored };
    (@kind [judged]) => { $crate::machine::support::ResultKind::Judged };
    (@kind [handle]) => { $crate::machine::support::ResultKind::Handle };
    (@kind [iterator]) => { $crate::machine::support::ResultKind::Iterator };
    (@kind [unordered]) => { $crate::machine::support::ResultKind::Unordered };
    (@kind [instance]) => { $crate::machine::support::ResultKind::Instance };
    (@kind [$other:ident]) => {
        compile_error!(concat!(
            "`-> ", stringify!($other), "` is none of `ignored`, `iterator`, `unordered`, `judged` and `handle`"
        ))
    };

    (@schedule []) => { $crate::machine::support::Schedule::WhenDrawn };
    (@schedule [op]) => { $crate::machine::support::Schedule::AfterEachOp };

    (@open [instance] $schedule:tt $inputs:ident, $instance:ident, $($parameter:ident: $type:ty),*) => {
        $(let mut $parameter = <$type as $crate::machine::Argument>::make(&mut $inputs);)*
    };
    (@open $result:tt [op] $inputs:ident, $instance:ident, $($parameter:ident: $type:ty),*) => {
        let $instance = &*$inputs.instance();
        $crate::one_op!(@open [instance] [] $inputs, $instance, $($parameter: $type),*);
    };
    (@open $result:tt [] $inputs:ident, $instance:ident, $($parameter:ident: $type:ty),*) => {
        let $instance = $inputs.instance();
        $crate::one_op!(@open [instance] [] $inputs, $instance, $($parameter: $type),*);
    };

    (@expect [] $inputs:ident, $call:expr) => {{ let expected = $crate::machine::support::expect_text(&$call); expected }};
    (@expect [ignored] $inputs:ident, $call:expr) => {{ $call; $crate::machine::support::Expected::Return }};
    (@expect [iterator] $inputs:ident, $call:expr) => {{ let expected = $crate::machine::support::expect_items($call); expected }};
    (@expect [unordered] $inputs:ident, $call:expr) => { $crate::one_op!(@expect [iterator] $inputs, $call) };
    (@expect [instance] $inputs:ident, $call:expr) => {
        $crate::machine::support::Expected::Instance($inputs.new_instance($call))
    };
    (@expect $judged:tt $inputs:ident, $call:expr) => { $crate::machine::support::Expected::Return };

    (@give [] $inputs:ident, $sink:ident, $result:ident, $judge:block) => { $crate::machine::support::give($sink, &$result) };
    (@give [judged] $inputs:ident, $sink:ident, $result:ident, $judge:block) => {
        $crate::machine::support::give($sink, &$result);
        $judge
    };
    (@give [handle] $inputs:ident, $sink:ident, $result:ident, $judge:block) => {
        $crate::machine::support::give($sink, &$result);
        $crate::machine::support::keep_handle($sink, $result);
        $judge
    };
    (@give [iterator] $inputs:ident, $sink:ident, $result:ident, $judge:block) => {
        $sink.iterator($crate::items!(@with $crate::machine::support::text_items, $result))
    };
    (@give [unordered] $($rest:tt)*) => { $crate::one_op!(@give [iterator] $($rest)*) };
    (@give [instance] $inputs:ident, $sink:ident, $result:ident, $judge:block) => {
        $sink.value(&());
        $sink.keep($inputs.new_instance($result))
    };
    (@give $ignored:tt $inputs:ident, $sink:ident, $result:ident, $judge:block) => { $sink.value(&()) };
}

/// Adds the methods that a standard shape's list names. `$shape!` has a rule for each, and
/// expands a group with `@group`.
#[doc(hidden)]
#[macro_export]
macro_rules! shape_methods {
    ($shape:ident $types:tt $machine:expr => $($method:ident $(= $name:ident)?),* $(,)? $(; except $($left_out:ident),+ $(,)?)?) => {{
        let machine = $machine;
        #[allow(unused_mut)]
        let mut unmatched: ::std::vec::Vec<&str> = ::std::vec![$($(stringify!($left_out)),+)?];
        macro_rules! add_unless_left_out {
            // The user's name for a method holds within a group too.
            $($(($m:ident, $method, $f:ident) => { $crate::$shape!(@add add_unless_left_out $m $types $method = $name) };)?)*
            $($(($m:ident, $left_out, $f:ident) => {{
                unmatched.retain(|name| *name != stringify!($left_out));
                $m
            }};)+)?
            ($m:ident, $kept:ident, $f:ident) => { $crate::$shape!(@add add_unless_left_out $m $types $kept = $f) };
        }
        let machine = $crate::shape_methods!(@group add_unless_left_out machine => $($method $(= $name)?),*);
        assert!(unmatched.is_empty(), "`except` names {unmatched:?}, but no group has that, or it has another name");
        machine
    }};
    (@group $add:ident $machine:ident => $($method:ident $(= $name:ident)?),*) => {{
        let machine = $machine;
        $(let machine = $crate::shape_methods!(@one $add machine $method $($name)? $method);)*
        machine
    }};
    (@one $add:ident $machine:ident $method:ident $name:ident $($default:ident)?) => { $add!($machine, $method, $name) };
}
