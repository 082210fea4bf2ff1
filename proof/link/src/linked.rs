//! A Rust map with the log of its calls, and the comparison with the model.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use longmap_harness::Setup;

use crate::map::{Map, either};
use crate::process::{self, MapId};
use crate::protocol::{self, Answer, Call, Content, LoggedCall, State};

/// Every call since the map was made, but for the read-only ones that the model has answered.
#[derive(Clone, Default)]
pub struct Log(Vec<LoggedCall>);

impl Log {
    /// Notes a call that is about to be made, or whose answer the map's method does not show.
    pub fn begin(&mut self, call: Call) {
        self.0.push(LoggedCall { call, answer: None });
    }

    /// Notes the answer to the last call.
    pub fn answer(&mut self, answer: Answer) {
        self.0.last_mut().expect("a call has begun").answer = Some(answer);
    }

    pub fn add(&mut self, call: Call, answer: Answer) {
        self.0.push(LoggedCall { call, answer: Some(answer) });
    }
}

pub struct Linked {
    pub map: Map,
    id: MapId,
    log: RefCell<Log>,
    /// How many of the logged calls the model has made.
    sent: Cell<usize>,
}

impl Linked {
    pub fn new(setup: Setup) -> Self {
        let (map, call) = Map::new(setup);
        let mut log = Log::default();
        log.add(call, Answer::Done);
        Self { map, id: MapId::new(), log: log.into(), sent: Cell::new(0) }
    }

    /// The model has no `clone`: it makes the copy's calls again from the start.
    pub fn copy(&self) -> Self {
        Self { map: self.map.clone(), id: MapId::new(), log: self.log.clone(), sent: Cell::new(0) }
    }

    pub fn copy_from(&mut self, source: &Self) {
        self.map.copy_from(&source.map);
        self.log = source.log.clone();
        self.sent.set(0);
    }

    pub fn note_lookup(&self, call: Call, answer: Answer) {
        self.log.borrow_mut().add(call, answer);
    }

    /// Runs a method that begins with `call`.
    pub fn update<T>(&mut self, call: Call, method: impl FnOnce(&mut Map, &mut Log) -> T) -> T {
        self.log.get_mut().begin(call);
        self.with_log(method)
    }

    /// Runs a method. If the hasher panics, that is the answer to the last call that has begun.
    pub fn with_log<T>(&mut self, method: impl FnOnce(&mut Map, &mut Log) -> T) -> T {
        let log = self.log.get_mut();
        catch_unwind(AssertUnwindSafe(|| method(&mut self.map, log))).unwrap_or_else(|panic| {
            log.answer(Answer::Panicked { distance: self.map.total_distance() });
            resume_unwind(panic)
        })
    }

    /// Has the model make the new calls, and compares their answers, every slot and the counts.
    pub fn compare(&self) -> Result<(), String> {
        let mut log = self.log.borrow_mut();
        let mut new = log.0.split_off(self.sent.get());
        if !new.iter().all(|logged| logged.call.is_read_only())
            && let Some(slots) = self.map.reserved_slots()
        {
            let answer = Some(Answer::Value(Some(slots as i64)));
            new.push(LoggedCall { call: Call::ReservedSlots, answer });
        }
        let request = protocol::encode_request(self.id.0, &new, |key| self.map.hash(key));
        let reply =
            process::ask(&request).map_err(|error| format!("the model has ended: {error}"))?;
        let (answers, state) = protocol::decode_reply(&reply, new.len());
        log.0.extend(new.iter().filter(|logged| !logged.call.is_read_only()));
        self.sent.set(log.0.len());
        compare_states(&state, &self.map.state())?;
        compare_answers(&answers, &new)?;
        // A fixed map shows its own count of tombstones only to this.
        either!(&self.map, map => map.check()).map_err(|violation| violation.to_string())
    }
}

fn compare_answers(model: &[Answer], log: &[LoggedCall]) -> Result<(), String> {
    for (expected, LoggedCall { call, answer }) in model.iter().zip(log) {
        if let Some(actual) = answer.filter(|actual| actual != expected) {
            return Err(format!("for {call:?}, the model gives {expected:?}, and Rust {actual:?}"));
        }
    }
    Ok(())
}

fn compare_states(model: &State, rust: &State) -> Result<(), String> {
    if model.counts.slots == rust.counts.slots && model.places != rust.places {
        let same = model.places.iter().zip(&rust.places).take_while(|(a, b)| a == b).count();
        let firsts = [model, rust].map(|state| state.places.get(same));
        let slot = firsts.iter().flatten().map(|first| first.0).min().expect("they differ");
        let [expected, actual] = firsts.map(|first| describe(first, slot));
        Err(format!("in slot {slot}, the model has {expected}, and Rust has {actual}"))
    } else if model.counts != rust.counts {
        Err(format!("the model has {:?}, and Rust has {:?}", model.counts, rust.counts))
    } else {
        Ok(())
    }
}

fn describe(place: Option<&(usize, Content)>, slot: usize) -> String {
    match place {
        Some((place, content)) if *place == slot => content.to_string(),
        _ => "nothing".to_owned(),
    }
}
