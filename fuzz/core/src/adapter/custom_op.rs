//! Ops of the user's own.

use std::any::{Any, type_name};
use std::fmt::Debug;

use super::erased::{
    ClosureText, CustomOp, ElementKind, ElementType, Expected, Inputs, ModelOrigin, ModelType,
    OpHeader, Operand, ParameterKind, ResultKind, ResultSink, Schedule,
};
use super::{Adapter, AnyKey, DescriptorBuilder, ThreadSafe};
use crate::instrument::panics;
use crate::instrument::values::Value;
use crate::oracle::CustomOpOperands;
use crate::oracle::multiset::Entry;
use crate::trace::method::Method;
use crate::trace::{ArgumentList, Name};

#[track_caller]
fn name_of(name: &str) -> Name {
    let Some(known) = Name::new(name) else {
        panic!("`{name}` cannot name an op: use 1 to 24 small letters, digits, `-` and `_`");
    };
    known
}

impl DescriptorBuilder {
    #[track_caller]
    pub(crate) fn add_custom_op<R: 'static, M: 'static>(
        &mut self,
        header: OpHeader,
        text: ClosureText,
        rule: impl Fn(Inputs<'_, M>) -> Expected + ThreadSafe,
        call: impl Fn(Inputs<'_, R>, Inputs<'_, M>, &mut dyn ResultSink) + ThreadSafe,
    ) {
        let op = CustomOp {
            name: name_of(header.name),
            header,
            rule: Box::new(move |model| rule(model.cast())),
            call: Box::new(move |real, model, sink| call(real.cast(), model.cast(), sink)),
        };
        self.add_erased_op(op, text);
    }

    #[inline(never)]
    #[track_caller]
    fn add_erased_op(&mut self, op: CustomOp, text: ClosureText) {
        let OpHeader { name, result, schedule, .. } = op.header;
        let for_result = usize::from(result.is_iterator() || result == ResultKind::Handle);
        let width = op.kinds().map(ParameterKind::width).sum::<usize>() + for_result;
        let most = ArgumentList::MAX_ITEMS;
        assert!(
            width <= most,
            "`{name}` needs {width} numbers in a trace, which has room for {most}"
        );
        let others = op.kinds().filter(|kind| matches!(kind, ParameterKind::Other)).count();
        assert!(others <= 1, "`{name}` takes more than one `Other`");
        assert!(
            name != "new" || result == ResultKind::Instance || !self.descriptor.is_machine(),
            "only a constructor is named `new`"
        );
        if schedule == Schedule::AfterEachOp {
            assert!(
                op.header.parameters.is_empty(),
                "`{name}` runs after each op, so it can have no parameter"
            );
            assert!(
                self.descriptor.is_machine(),
                "on an adapter, `{name}` cannot run after each op: use `check`"
            );
        }
        self.declare(Method::CustomOp);
        self.last_closure().name = Some(op.name);
        self.last_closure().text = text;
        self.custom_rules.retain(|rule| rule.0 != op.name);
        self.descriptor.custom_ops.retain(|known| known.name != op.name);
        self.descriptor.custom_ops.push(op);
    }
}

fn list_of<K: AnyKey, V: Value>(entries: &[Entry]) -> Vec<(K, V)> {
    entries.iter().map(|&(key, number)| (K::from_number(key), V::new(number))).collect()
}

fn entries_of<K: AnyKey, V: Value>(list: &[(K, V)]) -> Vec<Entry> {
    list.iter().map(|(key, value)| (key.to_number(), value.number())).collect()
}

/// A map's model is a list of its entries.
fn model_type<K: AnyKey, V: Value>() -> ModelType {
    fn cast<T: 'static>(list: &dyn Any) -> &[T] {
        list.downcast_ref::<Vec<T>>().expect("it came from `list`")
    }

    let origin = ModelOrigin::Oracle {
        list: |entries| Box::new(list_of::<K, V>(entries)),
        entries: |list| entries_of::<K, V>(cast(list)),
    };
    ModelType { len: |list| cast::<(K, V)>(list).len(), max_len: usize::MAX, origin }
}

/// What an op of your own is given. It uses whichever it needs.
#[derive(Debug)]
#[non_exhaustive]
pub struct Arguments<K, V> {
    /// A key, often one that the map has.
    pub key: K,
    /// A number up to about the size of the map.
    pub count: usize,
    /// A new value.
    pub value: V,
}

impl<K: AnyKey, V: Value> Arguments<K, V> {
    fn new((key, count, number): CustomOpOperands) -> Self {
        Self { key: K::from_number(key), count: count as usize, value: V::new(number) }
    }

    fn of<T: 'static>(inputs: &mut Inputs<'_, T>) -> Self {
        match [inputs.operand(), inputs.operand(), inputs.operand()] {
            [&Operand::Element(key), &Operand::Size(count), &Operand::Element(number)] => {
                Self::new((key, count as u64, number))
            }
            _ => unreachable!("an operand has its parameter's kind"),
        }
    }
}

impl<M: 'static, K: AnyKey, V: Value> Adapter<M, K, V> {
    #[doc(hidden)]
    #[track_caller]
    pub fn custom_op(
        mut self,
        header: OpHeader,
        text: &'static str,
        rule: impl Fn(Inputs<'_, Vec<(K, V)>>) -> Expected + ThreadSafe,
        call: impl Fn(Inputs<'_, M>, Inputs<'_, Vec<(K, V)>>, &mut dyn ResultSink) + ThreadSafe,
    ) -> Self {
        self.builder.descriptor.model = Some(model_type::<K, V>());
        self.builder.add_custom_op(header, ClosureText::Given(text), rule, call);
        self
    }

    /// Adds an op of your own: its name, the call on your map, and its effect on a list of the
    /// entries. The two results must print alike with `Debug`.
    ///
    /// The list is in the map's order, or by key if it has none. In a trace the op is
    /// `own NAME KEY COUNT VALUE`. [`ops!`](crate::ops) can write any such op, and many more.
    ///
    /// ```
    /// # use std::collections::BTreeMap;
    /// # use longmap_harness_core::{Adapter, forward};
    /// # let adapter = Adapter::<BTreeMap<u8, i64>, u8, i64>::new(|_| BTreeMap::new());
    /// # let adapter = forward!(adapter => basic);
    /// let adapter = adapter.op(
    ///     "cut-from",
    ///     |map, given| drop(map.split_off(&given.key)),
    ///     |entries, given| entries.retain(|entry| entry.0 < given.key),
    /// );
    /// # adapter.target().search(1, 50).unwrap();
    /// ```
    ///
    /// # Panics
    ///
    /// If the name is taken, or is not 1 to 24 small letters, digits, `-` and `_`.
    #[track_caller]
    pub fn op<R: Debug>(
        mut self,
        name: &str,
        call: impl Fn(&mut M, Arguments<K, V>) -> R + ThreadSafe,
        effect: impl Fn(&mut Vec<(K, V)>, Arguments<K, V>) -> R + ThreadSafe,
    ) -> Self {
        let known = name_of(name);
        assert!(self.builder.descriptor.custom_op(known).is_none(), "two ops are named `{name}`");
        let element = |name, kind| ParameterKind::Element(ElementType { name, kind });
        let parameters = vec![
            ("key", element(type_name::<K>(), ElementKind::Key(self.builder.descriptor.keys))),
            ("size", ParameterKind::Index),
            ("value", element("", ElementKind::Value(V::KIND))),
        ];
        // The descriptor that holds these lives for ever too.
        let name = name.to_owned().leak();
        let effect = &*Box::leak(Box::new(move |list: &mut Vec<(K, V)>, given| {
            format!("{:?}", effect(list, given))
        }));
        self.builder.descriptor.model = Some(model_type::<K, V>());
        self.builder.add_custom_op(
            OpHeader {
                name,
                receiver: "map",
                parameters,
                result: ResultKind::Compared,
                schedule: Schedule::WhenDrawn,
            },
            ClosureText::InSource,
            move |mut list| Expected::Text(effect(list.instance(), Arguments::of(&mut list))),
            move |mut map, _, sink| {
                let result = format!("{:?}", call(map.instance(), Arguments::of(&mut map)));
                sink.value(&format_args!("{result}"));
            },
        );
        let rule = move |entries: &mut Vec<Entry>, operands| {
            panics::install_hook();
            // A run reports a panic in the model. The text of its trace must still be printed.
            let _ = panics::catch(&mut || {
                let mut list = list_of(entries);
                effect(&mut list, Arguments::new(operands));
                *entries = entries_of(&list);
            });
        };
        self.builder.custom_rules.push((known, Box::leak(Box::new(rule))));
        self
    }
}
