//! A program that was written with the earlier names still compiles, and means the same.

use std::any::TypeId;

use longmap_harness::{self as root, adapter, trace};

macro_rules! assert_same {
    ($($old:ty = $new:ty,)*) => { $(assert_eq!(TypeId::of::<$old>(), TypeId::of::<$new>());)* };
}

#[test]
fn each_old_name_is_the_type_that_has_the_new_one() {
    assert_same! {
        root::Build = trace::BuildMethod,
        root::Edge = trace::FirstOrLast,
        root::Limit = trace::BoundKind,
        root::Making = trace::CopyMethod,
        root::Route = trace::ConversionMethod,
        root::Run = trace::Progression,
        root::Share = trace::KeyFilter,
        root::Site = trace::Failpoint,
        root::Source = trace::SizeHintKind,
        root::Walk = trace::IterKind,
        root::Way = trace::FillMethod,
        adapter::Feed<'static, u8, i64> = adapter::SourceIterator<'static, u8, i64>,
        adapter::Pen<i64> = adapter::ValueWriter<i64>,
        adapter::Question<'static, u8, i64> = adapter::Predicate<'static, u8, i64>,
        adapter::Seen<i64> = adapter::Observed<i64>,
    }
}

#[test]
fn an_old_name_still_makes_a_value_and_bounds_a_closure() {
    use root::{Op, Run, Site::Drop};

    fn shareable(closure: impl Fn() -> Op + adapter::Shareable) -> Op {
        closure()
    }
    let ops = [Op::Fill(Run { start: 1, count: 2, step: 3 }), shareable(|| Op::Fail(Drop, 1))];
    assert_eq!(root::Trace::read(b"fill 1 2 3\nfail drop 1").unwrap().ops(), ops);
}
