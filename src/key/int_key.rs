//! The macro that makes a user's type a key.

/// Makes a struct of keys, or an enum with no fields, an [`IntKey`](crate::IntKey).
///
/// The type must be `Copy`, and fit in 64 bits. Repeat a struct's name and its fields:
///
/// ```
/// #![forbid(unsafe_code)]
/// use longmap::{IntMap, int_key};
///
/// #[derive(Clone, Copy)]
/// struct NodeId(u32);
/// int_key!(NodeId(u32));
///
/// #[derive(Clone, Copy)]
/// struct Edge { from: NodeId, to: NodeId }
/// int_key!(Edge { from: NodeId, to: NodeId });
///
/// let mut weights = IntMap::new();
/// weights.insert(Edge { from: NodeId(1), to: NodeId(2) }, 0.5);
/// assert_eq!(weights[&Edge { from: NodeId(1), to: NodeId(2) }], 0.5);
/// ```
///
/// An enum takes only its name:
///
/// ```
/// #[derive(Clone, Copy)]
/// enum Suit { Clubs, Diamonds, Hearts, Spades }
/// longmap::int_key!(enum Suit);
///
/// let hand = longmap::IntSet::from([(Suit::Hearts, 12_u8), (Suit::Clubs, 12)]);
/// assert_eq!(hand.len(), 2);
/// ```
///
/// The name may be a path, and a field may have its `pub`. If a public newtype wraps a private one,
/// write that type's integer in its place: `u64` if it has several fields, and `i64` for an enum.
///
/// The map ignores the type's own `Eq`: keys are equal if all their fields are.
///
/// # Generic types
///
/// Write the parameters as you would after `impl`, with their bounds. Each plain name there is a
/// parameter, but for `str`: to make only `Point<i32>` a key, give the macro an alias of it.
///
/// `#[derive(Clone, Copy)]` would make `Id<T>` `Copy` only where `T` is, so a typed id needs those
/// two by hand:
///
/// ```
/// use std::marker::PhantomData;
///
/// struct Id<T: ?Sized>(u64, PhantomData<T>);
/// longmap::int_key!(Id<T: ?Sized>(u64));
///
/// impl<T: ?Sized> Copy for Id<T> {}
/// impl<T: ?Sized> Clone for Id<T> {
///     fn clone(&self) -> Self { *self }
/// }
///
/// struct User { name: String }
/// let mut admins = longmap::IntSet::<Id<User>>::new();
/// assert!(admins.insert(Id(7, PhantomData)));
/// ```
///
/// # Fields that are left out
///
/// Only a field with no size can be left out, as the `PhantomData` above is. If you list two or
/// more fields, list them all, or else end the list with `..`.
///
/// The macro knows that it has missed no data only by the struct's size. So a struct that has
/// padding needs the whole list, of two or more fields:
///
/// ```
/// #[derive(Clone, Copy)]
/// struct Place { file: u16, offset: u32 }
/// longmap::int_key!(Place { file: u16, offset: u32 });
/// ```
///
/// ```compile_fail,E0080
/// #[derive(Clone, Copy)]
/// struct Place { file: u16, offset: u32 }
/// longmap::int_key!(Place { offset: u32 });
/// ```
///
/// For a generic type, that error and the one for a key that is too wide come where it is used.
#[macro_export]
macro_rules! int_key {
    (enum $name:ty) => {
        // SAFETY: a cast depends on the key alone, and cannot panic.
        unsafe impl $crate::IntKey for $name {
            type Int = ::core::primitive::i64;
            const PACKING: $crate::__private::Packing = $crate::__private::Packing::of_enum::<Self>();

            #[inline]
            fn to_int(__longmap_key: Self) -> Self::Int {
                __longmap_key as ::core::primitive::i64
            }
        }
        $crate::__int_key!(@check_now $name, []);
    };
    ($($path:tt)::+ < $($rest:tt)*) => {
        $crate::__int_key!(@parameter [$($path)::+] [] [] $($rest)*);
    };
    ($($path:tt)::+ ($($fields:tt)*)) => {
        $crate::__int_key!(@body [$($path)::+] [] ($($fields)*));
    };
    ($($path:tt)::+ { $($fields:tt)* }) => {
        $crate::__int_key!(@body [$($path)::+] [] { $($fields)* });
    };
    ($($other:tt)*) => {
        $crate::__int_key!();
    };
}

/// The steps of `int_key!`, in order. A variable with a plain name could clash with a user's constant.
#[doc(hidden)]
#[macro_export]
macro_rules! __int_key {
    // Reads one generic parameter. The lists are what will follow `impl`, and the type's name.
    (@parameter [$($path:tt)*] $generics:tt [$($names:tt)*] > $body:tt) => {
        $crate::__int_key!(@body [$($path)*<$($names)*>] $generics $body);
    };
    (@parameter $path:tt $generics:tt [$($names:tt)*] str $(,)? > $body:tt) => {
        $crate::__int_key!(@parameter $path $generics [$($names)* str] > $body);
    };
    (@parameter $path:tt $generics:tt [$($names:tt)*] str, $($rest:tt)*) => {
        $crate::__int_key!(@parameter $path $generics [$($names)* str,] $($rest)*);
    };
    (@parameter $path:tt [$($generics:tt)*] [$($names:tt)*] const $name:tt $($rest:tt)*) => {
        $crate::__int_key!(@bounds $path [$($generics)* const $name] [$($names)* $name,] [] $($rest)*);
    };
    (@parameter $path:tt [$($generics:tt)*] [$($names:tt)*] $name:tt $($rest:tt)*) => {
        $crate::__int_key!(@bounds $path [$($generics)* $name] [$($names)* $name,] [] $($rest)*);
    };

    // Copies its bounds. The last list has each `<` that is still open within them.
    (@bounds $path:tt [$($generics:tt)*] $names:tt [] , $($rest:tt)*) => {
        $crate::__int_key!(@parameter $path [$($generics)*,] $names $($rest)*);
    };
    (@bounds $path:tt $generics:tt $names:tt [] > $($rest:tt)*) => {
        $crate::__int_key!(@parameter $path $generics $names > $($rest)*);
    };
    (@bounds $path:tt $generics:tt $names:tt $open:tt >> $($rest:tt)*) => {
        $crate::__int_key!(@bounds $path $generics $names $open > > $($rest)*);
    };
    (@bounds $path:tt $generics:tt $names:tt $open:tt << $($rest:tt)*) => {
        $crate::__int_key!(@bounds $path $generics $names $open < < $($rest)*);
    };
    (@bounds $path:tt [$($generics:tt)*] $names:tt [< $($open:tt)*] > $($rest:tt)*) => {
        $crate::__int_key!(@bounds $path [$($generics)* >] $names [$($open)*] $($rest)*);
    };
    (@bounds $path:tt [$($generics:tt)*] $names:tt [$($open:tt)*] < $($rest:tt)*) => {
        $crate::__int_key!(@bounds $path [$($generics)* <] $names [< $($open)*] $($rest)*);
    };
    (@bounds $path:tt [$($generics:tt)*] $names:tt $open:tt $token:tt $($rest:tt)*) => {
        $crate::__int_key!(@bounds $path [$($generics)* $token] $names $open $($rest)*);
    };

    (@body $name:tt $generics:tt $body:tt) => {
        $crate::__int_key!(@field $name $generics [] [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15] $body);
    };

    // Reads one field. Those of a tuple struct are named by their positions.
    (@field $name:tt $generics:tt $fields:tt $positions:tt ()) => {
        $crate::__int_key!(@field $name $generics $fields $positions {});
    };
    (@field $name:tt $generics:tt $fields:tt $positions:tt (..)) => {
        $crate::__int_key!(@field $name $generics $fields $positions { .. });
    };
    (
        @field $name:tt $generics:tt [$($fields:tt)*] [$position:tt $($later:tt)*]
        ($(#[$attribute:meta])* $visibility:vis $type:ty $(, $($rest:tt)*)?)
    ) => {
        $crate::__int_key!(@field $name $generics [$($fields)* $position: $type,] [$($later)*] ($($($rest)*)?));
    };
    (
        @field $name:tt $generics:tt [$($fields:tt)*] $positions:tt
        { $field:tt: $type:ty $(, $($rest:tt)*)? }
    ) => {
        $crate::__int_key!(@field $name $generics [$($fields)* $field: $type,] $positions { $($($rest)*)? });
    };
    (
        @field $name:tt $generics:tt $fields:tt $positions:tt
        { $(#[$attribute:meta])* $visibility:vis $field:ident: $($rest:tt)+ }
    ) => {
        $crate::__int_key!(@field $name $generics $fields $positions { $field: $($rest)+ });
    };

    // A newtype has the integer of its field, and several fields are packed.
    (@field $name:tt $generics:tt [$field:tt: $type:ty,] $positions:tt { $(..)? }) => {
        $crate::__int_key!(
            @impl $name $generics [$field: $type,] [..] <$type as $crate::IntKey>::Int,
            |__longmap_key| $crate::IntKey::to_int(__longmap_key.$field)
        );
    };
    (@field $name:tt $generics:tt [$($field:tt: $type:ty,)+] $positions:tt { $($others:tt)? }) => {
        $crate::__int_key!(
            @impl $name $generics [$($field: $type,)+] [$($others)?] ::core::primitive::u64,
            |__longmap_key| {
                $crate::__private::Packer::EMPTY$(.push::<$type>(__longmap_key.$field))+.finish::<Self>()
            }
        );
    };

    (
        @impl [$name:ty] [$($generics:tt)*] [$($field:tt: $type:ty,)+] [$($others:tt)?] $int:ty,
        |$key:ident| $to_int:expr
    ) => {
        // SAFETY: each field is a key, so its conversion depends on it alone and cannot panic.
        unsafe impl<$($generics)*> $crate::IntKey for $name
        where
            Self: ::core::marker::Copy,
            $($type: $crate::IntKey,)+
        {
            type Int = $int;
            const PACKING: $crate::__private::Packing = {
                let __longmap_fields = $crate::__private::Fields::NONE$(.then(|$key: Self| $key.$field))+;
                $crate::__int_key!(@check_complete __longmap_fields [$($field)+] $($others)?);
                __longmap_fields.packing
            };

            #[inline]
            fn to_int($key: Self) -> Self::Int {
                $to_int
            }
        }
        $crate::__int_key!(@check_now $name, [$($generics)*]);
    };

    // These compile only for a struct that has these fields, and no other data.
    (@check_complete $fields:ident [$($field:tt)+]) => {
        let _ = |__longmap_key: Self| Self { $($field: __longmap_key.$field),+ };
    };
    (@check_complete $fields:ident [$($field:tt)+] ..) => {
        let _ = |Self { $($field: _,)+ .. }: Self| ();
        $fields.assert_fills::<Self>();
    };

    // A constant of a generic type is evaluated only where it is used.
    (@check_now $name:ty, []) => {
        const _: $crate::__private::Packing = <$name as $crate::IntKey>::PACKING;
    };
    (@check_now $name:ty, $generics:tt) => {};

    ($($other:tt)*) => {
        ::core::compile_error!(
            "`int_key!` takes a struct with its fields, such as `Id(u32)`, `Id<T: ?Sized>(u32)` or \
             `Edge { from: u32, to: u32 }`, or an enum with no fields, such as `enum Suit`"
        );
    };
}
