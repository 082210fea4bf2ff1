//! The ops that need only `insert`, `get`, `remove` and iteration, and so work on any subject.

use super::{Map, Refused, contracts, require};
use crate::outcome::{Entry, Outcome};
use crate::trace::op::Scope;
use crate::trace::{Header, Op};

pub(super) fn apply(map: &mut dyn Map, header: Header, op: &Op) -> Option<Outcome> {
    let put = |map: &mut dyn Map, (key, value)| map.put(header, key, value).unwrap_or(None);
    Some(match *op {
        _ if header.is_fixed() && op.spec().scope == Scope::Growing => Outcome::Skipped,
        Op::Insert(key, value) => match contracts::placing(map, header, key, value) {
            Ok(old) => Outcome::Value(old),
            Err(Refused) => Outcome::Full,
        },
        Op::Get(key) => Outcome::Value(map.read(key)),
        Op::Remove(key) => Outcome::Value(map.take(key)),
        Op::Fill(run) => Outcome::Each(run.entries().map(|entry| put(map, entry)).collect()),
        Op::RemoveRun(run) => Outcome::Each(run.keys().map(|key| map.take(key)).collect()),
        Op::RemoveShare(share) => {
            let mut keys: Vec<i64> = map.list().into_iter().map(|entry| entry.0).collect();
            keys.retain(|&key| share.has(key));
            keys.sort_unstable();
            Outcome::Each(keys.into_iter().map(|key| map.take(key)).collect())
        }
        Op::Churn(run, lag) => {
            let (mut results, mut behind) = (Vec::new(), run.keys());
            for (key, position) in run.entries() {
                results.push(put(map, (key, position)));
                if position as u64 >= lag {
                    results.extend(behind.next().map(|key| map.take(key)));
                }
            }
            Outcome::Each(results)
        }
        _ => return None,
    })
}

/// Undoes a partial removal, whose reach depends on the layout.
pub(super) fn put_back(map: &mut dyn Map, header: Header, entries: &[Entry]) {
    let verdict = crate::inject::paused(|| map.verify().map_err(|broken| broken.message));
    require("a map is valid after a partial walk", Ok(()), verdict);
    for &(key, value) in entries {
        require(
            "an entry that was moved out is gone",
            Some(None),
            map.put(header, key, value).ok(),
        );
    }
}
