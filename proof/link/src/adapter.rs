//! The methods that are linked, each with the calls of the model that it stands for.

use longmap::Entry;
use longmap_harness::adapter::{EntryPlan, Observed, Occupied, read};
use longmap_harness::{Adapter, Behavior, Failpoint, PanicSafety, Target, items};

use crate::linked::{Linked, Log};
use crate::map::either;
use crate::process;
use crate::protocol::{Answer, Call};

type LinkAdapter = Adapter<Linked, i64, i64>;

/// Both maps, with the model as a second oracle. The process ends if the model cannot be started.
pub fn target() -> Target {
    adapter().target()
}

fn adapter() -> LinkAdapter {
    process::start();
    let adapter = LinkAdapter::new(Linked::new)
        .named("longmap and its model")
        .check(Linked::compare)
        .declare(Behavior::FixedSlots)
        .declare(Behavior::ToleratesWrongSizeHint)
        .panic_safety(PanicSafety::Strong);
    // In the model, only the hasher can panic.
    let spared = [
        Failpoint::Clone,
        Failpoint::Drop,
        Failpoint::Closure,
        Failpoint::Source,
        Failpoint::Eq,
        Failpoint::Ord,
    ];
    let adapter = spared.into_iter().fold(adapter, Adapter::without_panics_at);
    growing_map_methods(shared_methods(adapter))
}

fn shared_methods(adapter: LinkAdapter) -> LinkAdapter {
    adapter
        .len(|linked| either!(&linked.map, map => map.len()))
        .iter(|linked| items!(linked.map.iter()))
        .clone(Linked::copy)
        .clone_from(Linked::copy_from)
        .get(|linked, key| {
            let value = linked.map.get(key);
            linked.note_lookup(Call::Get(key), Answer::Value(value));
            value.map(read)
        })
        .contains_key(|linked, key| {
            let has_key = either!(&linked.map, map => map.contains_key(&key));
            linked.note_lookup(Call::ContainsKey(key), Answer::Flag(has_key));
            has_key
        })
        .insert(|linked, key, value| {
            linked.update(Call::Insert(key, value), |map, log| {
                let result = map.insert(key, value);
                log.answer(result.map_or(Answer::Full, Answer::Value));
                result
            })
        })
        .remove(|linked, key| {
            linked.update(Call::Remove(key), |map, log| {
                let old = either!(map, map => map.remove(&key));
                log.answer(Answer::Value(old));
                old
            })
        })
        .clear(|linked| linked.update(Call::Clear, |map, _| either!(map, map => map.clear())))
        .retain(|linked, mut keep| {
            linked.with_log(|map, log| {
                either!(map, map => map.retain(|&key, value| {
                    let old = *value;
                    let stays = keep.ask(key, &mut *value);
                    let call = if stays { Call::Insert(key, *value) } else { Call::Remove(key) };
                    log.add(call, Answer::Value(Some(old)));
                    stays
                }));
            });
        })
}

fn growing_map_methods(adapter: LinkAdapter) -> LinkAdapter {
    adapter
        .repack(|linked| linked.update(Call::Repack, |map, _| map.growing().repack()))
        .reserve(|linked, more| {
            linked.update(Call::Reserve(more), |map, log| {
                map.growing().reserve(more);
                log.answer(Answer::Done);
            });
        })
        .try_reserve(|linked, more| {
            linked.update(Call::Reserve(more), |map, log| {
                let result = map.growing().try_reserve(more);
                log.answer(if result.is_ok() { Answer::Done } else { Answer::NoMemory });
                result
            })
        })
        .shrink_to(|linked, least| {
            linked.update(Call::ShrinkTo(least), |map, _| map.growing().shrink_to(least));
        })
        .shrink_to_fit(|linked| {
            linked.update(Call::ShrinkTo(0), |map, _| map.growing().shrink_to_fit());
        })
        .extend(|linked, entries| {
            linked.update(Call::Extend(entries.size_hint().0), |map, log| {
                let log_insert = |&(key, value): &(i64, i64)| log.begin(Call::Insert(key, value));
                map.growing().extend(entries.inspect(log_insert));
            });
        })
        .entry(|linked, key, plan| {
            linked.update(Call::Entry(key), |map, log| {
                use_entry(map.growing().entry(key), &plan, log)
            })
        })
}

/// To the model, a write through an entry is an insert.
fn use_entry(entry: Entry<'_, i64>, plan: &EntryPlan<i64>, log: &mut Log) -> Option<Observed<i64>> {
    let key = *entry.key();
    let mut entry = match entry {
        Entry::Occupied(entry) => entry,
        Entry::Vacant(entry) => {
            let value = entry.insert(plan.vacant()?);
            let seen = plan.write(&mut *value);
            log.add(Call::Insert(key, *value), Answer::Value(None));
            return seen;
        }
    };
    let old = Answer::Value(Some(*entry.get()));
    let seen = match plan.occupied() {
        Occupied::Get => Some(read(entry.get())),
        Occupied::GetMut | Occupied::IntoMut => plan.write(entry.get_mut()),
        Occupied::Insert(value) => Some(read(entry.insert(value))),
        Occupied::Remove => {
            log.add(Call::Remove(key), old);
            return Some(read(entry.remove()));
        }
    };
    log.add(Call::Insert(key, *entry.get()), old);
    seen
}

#[cfg(test)]
mod tests;
