//! Which of two equal keys a map keeps and returns.
//!
//! A key that the current op has made is new, and any other is old. An op that finds its key must
//! hand back and keep the old one. An op that inserts its key must keep the new one.

use std::collections::BTreeSet;

use crate::adapter::Check;
use crate::engine::FailureKind;
use crate::engine::failure::PendingFailure;
use crate::engine::map::MapUnderTest;
use crate::instrument::keys;
use crate::oracle::Model;
use crate::program::{is_recording, record};
use crate::trace::Op;
use crate::trace::action::Action;
use crate::trace::guarantee::Guarantee;
use crate::trace::op_info::Effect;

/// The map has stored the wrong key, or else the op has handed it back.
fn explain(map: &MapUnderTest, key: i64, must_be_new: bool) {
    let is_stored = map.list().iter().any(|entry| entry.0 == key);
    let is_new = keys::take_new_keys_seen().contains(&key);
    record(|recorder| match must_be_new {
        true => recorder.expect_key_stored(key, "new"),
        false if is_stored && is_new => recorder.expect_key_stored(key, "old"),
        false => recorder.expect_old_key_returned(key),
    });
}

fn wrong_key(map: &MapUnderTest, key: i64, must_be_new: bool) -> PendingFailure {
    if is_recording() {
        explain(map, key, must_be_new);
    }
    let problem = match must_be_new {
        true => "the map holds an older key, not the one that was inserted",
        false => "expected the stored key, actual the equal one that was passed in",
    };
    let detail = format!("key {}: {problem}", map.descriptor.keys.show(key));
    PendingFailure::new(FailureKind::Divergence, Check::KeyIdentity.cause(), detail)
}

/// After the op and a listing of the map.
pub(crate) fn check(map: &MapUnderTest, model: &Model, op: &Op) -> Result<(), PendingFailure> {
    let (seen_new, info) = (BTreeSet::from_iter(keys::take_new_keys_seen()), op.info());
    // These store every key afresh, or may.
    let is_unspecified = matches!(op.action(), Action::Collect(..));
    if is_unspecified || info.keys.count() == 0 || !map.descriptor.checks(Check::KeyIdentity) {
        return Ok(());
    }
    let was_absent: BTreeSet<i64> =
        model.journal().iter().filter(|write| write.1.is_none()).map(|write| write.0).collect();
    let replaces = info.effect == Effect::Insert && !map.guarantees(Guarantee::KeepsStoredKey);

    let mut must_be_new: Vec<i64> = was_absent.iter().copied().collect();
    must_be_new
        .extend(info.key().filter(|_| replaces && matches!(op.action(), Action::Insert(..))));
    if let Some(&key) =
        must_be_new.iter().find(|&&key| model.get(key).is_some() && !seen_new.contains(&key))
    {
        return Err(wrong_key(map, key, true));
    }
    let was_stored =
        |key: i64| model.get(key).is_some() || model.journal().iter().any(|write| write.0 == key);
    match seen_new.iter().find(|&&key| !replaces && !was_absent.contains(&key) && was_stored(key)) {
        Some(&key) => Err(wrong_key(map, key, false)),
        None => Ok(()),
    }
}
