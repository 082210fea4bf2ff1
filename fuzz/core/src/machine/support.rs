//! What the expansion of [`ops!`](crate::ops) calls.

use std::any::Any;
use std::fmt::{Debug, Display};

use crate::adapter::Traits;
use crate::adapter::erased::ItemReader;
pub use crate::adapter::erased::{Expected, OpHeader, ResultKind, ResultSink, Schedule, TextItems};
use crate::instrument::{conventions, item_text};

/// What a model's judge returns: a `bool`, or a `Result` whose error says what is wrong.
#[diagnostic::on_unimplemented(
    message = "a judge returns a `bool` or a `Result<(), E>`, not `{Self}`"
)]
pub trait Verdict {
    /// The error is what a report adds to the result.
    #[doc(hidden)]
    fn into_result(self) -> Result<(), String>;
}

impl Verdict for bool {
    fn into_result(self) -> Result<(), String> {
        if self { Ok(()) } else { Err(String::new()) }
    }
}

impl<E: Display> Verdict for Result<(), E> {
    fn into_result(self) -> Result<(), String> {
        self.map_err(|reason| format!(": {reason}"))
    }
}

pub fn model_of<M: 'static>(model: &dyn Any) -> &M {
    model.downcast_ref().expect("a machine has one type of model")
}

pub fn expect_text(result: &dyn Debug) -> Expected {
    Expected::Text(format!("{result:?}"))
}

pub fn expect_items(items: impl IntoIterator<Item: Debug>) -> Expected {
    Expected::Items(items.into_iter().map(|item| item_text::pair_of(&item)).collect())
}

pub fn give<T: Debug>(sink: &mut dyn ResultSink, result: &T) {
    conventions::note_result(result);
    sink.value(result);
}

pub fn text_items<'a, I: Iterator<Item: Debug> + 'a>(iter: I, traits: Traits<I>) -> TextItems<'a> {
    let reader = ItemReader::<I::Item> {
        take: |item, _| item_text::pair_of(&item),
        peek: |item| item_text::pair_of(item),
    };
    TextItems(traits.open(iter, reader))
}

pub fn judge<T, V: Verdict>(sink: &mut dyn ResultSink, result: T, judge: impl FnOnce(T) -> V) {
    sink.verdict(judge(result).into_result());
}

pub fn keep_handle<H: Copy + 'static>(sink: &mut dyn ResultSink, handle: H) {
    sink.keep(Box::new(handle));
}
