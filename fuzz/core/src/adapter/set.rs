//! The methods on two sets.

use std::any::Any;

use super::erased::{cast, cast_mut, erase};
use super::iter::{Entries, Items};
use super::{Adapter, AnyKey, ThreadSafe};
use crate::trace::{SetForm, SetOperation, SetRelation};

impl<M: 'static, K: AnyKey> Adapter<M, K, ()> {
    /// Such as `(SetOperation::Union, |a, b| items!(a.union(b)))`.
    pub fn set_iterator(
        self,
        operation: SetOperation,
        open: impl for<'a> Fn(&'a M, &'a M) -> Items<'a, K, (), Entries> + ThreadSafe,
    ) -> Self {
        self.with(operation.iterator_method(), |vtable| {
            vtable.set_iterators[operation as usize] =
                Some(Box::new(move |a, b| open(cast(a), cast(b)).0));
        })
    }

    /// Such as `(SetOperation::Union, |a, b| a | b)`.
    pub fn set_operator(
        self,
        operation: SetOperation,
        combine: impl Fn(&M, &M) -> M + ThreadSafe,
    ) -> Self {
        let call = move |a: &dyn Any, b: &dyn Any| erase(combine(cast(a), cast(b)));
        self.with(operation.method(SetForm::New), |vtable| {
            vtable.set_operators[operation as usize] = Some(Box::new(call));
        })
    }

    /// Such as `(SetOperation::Union, |a, b| *a |= b)`.
    pub fn set_assignment(
        self,
        operation: SetOperation,
        combine: impl Fn(&mut M, &M) + ThreadSafe,
    ) -> Self {
        let call = move |a: &mut dyn Any, b: &dyn Any| combine(cast_mut(a), cast(b));
        self.with(operation.method(SetForm::InPlace), |vtable| {
            vtable.set_assignments[operation as usize] = Some(Box::new(call));
        })
    }

    /// Such as `(SetRelation::Subset, |a, b| a.is_subset(b))`.
    pub fn set_relation(
        self,
        relation: SetRelation,
        holds: impl Fn(&M, &M) -> bool + ThreadSafe,
    ) -> Self {
        let call = move |a: &dyn Any, b: &dyn Any| holds(cast(a), cast(b));
        self.with(relation.method(), |vtable| {
            vtable.set_relations[relation as usize] = Some(Box::new(call))
        })
    }
}
