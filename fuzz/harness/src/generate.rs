//! Making random traces. Each has its own header, scale, budget of work and subset of ops.

mod keys;
mod mutate;
mod textbook;

use fastrand::Rng;

pub(crate) use mutate::{cross_over, mutate};
pub(crate) use textbook::textbook;

use crate::trace::field::Role;
use crate::trace::op::{SPECS, Scope, Spec};
use crate::trace::work::{Crowding, FUZZ_LIMIT, Meter};
use crate::trace::{HashKind, Header, MapKind, Op, Run, Share, Trace, ValueKind};
use keys::KeyPool;

/// Which traces are generated. Any target runs any trace.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Profile {
    Ops,
    Fixed,
    Unwind,
    Policy,
    /// For a map whose hasher and table we do not know.
    Custom,
}

impl Profile {
    pub(crate) fn crowding(self, header: Header) -> Crowding {
        if self == Self::Custom { Crowding::WORST } else { Crowding::worst_for(header.hash) }
    }

    /// How often an op is drawn, relative to the others.
    fn weight(self, header: Header, spec: &Spec) -> usize {
        match spec.name {
            name if self == Self::Policy => usize::from(name == "policy"),
            _ if header.is_fixed() && spec.scope == Scope::Growing => 0,
            "policy" | "fail" => 0,
            "insert" => 8,
            "remove" | "entry" | "walk" | "fill" => 4,
            "churn" | "remove-run" | "remove-share" | "clone-from" | "swap" => 2,
            _ => 1,
        }
    }
}

/// In a large map the check costs as much as a bulk op, which tries thousands of keys for it.
fn bulk_bonus(spec: &Spec, scale: u64) -> usize {
    let is_bulk = spec.roles().any(|role| matches!(role, Role::Step | Role::Modulus));
    if is_bulk { scale.ilog2().saturating_sub(6).max(1) as usize } else { 1 }
}

/// Whether each trace uses a subset of the ops.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum OpChoice {
    Swarm,
    All,
}

/// The budget of the cheapest traces.
const LEAST_BUDGET: u64 = 1 << 12;

/// A budget that is four times larger is drawn a third as often, so each size of trace gets a
/// like share of the time.
pub(crate) fn draw_budget(rng: &mut Rng) -> u64 {
    let mut budget = LEAST_BUDGET;
    while budget < FUZZ_LIMIT && rng.u8(..3) == 0 {
        budget *= 4;
    }
    budget.min(FUZZ_LIMIT)
}

/// A number up to `max`, with each magnitude as likely as the next.
fn any_magnitude(rng: &mut Rng, max: u64) -> u64 {
    let bits = rng.u32(0..=u64::BITS - max.leading_zeros());
    rng.u64(0..=max.min(1_u64.checked_shl(bits).unwrap_or(u64::MAX)))
}

/// A number up to `max`, as often near the top as at any magnitude.
fn any_amount(rng: &mut Rng, max: u64) -> u64 {
    if rng.bool() { rng.u64(0..=max) } else { any_magnitude(rng, max) }
}

/// About the most capacity that leaves a budget room for a dozen ops. Empty slots are cheap.
fn most_capacity(header: Header, budget: u64) -> u64 {
    budget / 8 / header.values.scan_cost()
}

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

fn draw_hash(rng: &mut Rng) -> HashKind {
    match rng.u8(..10) {
        0..=3 => HashKind::Default(rng.i64(0..64)),
        4 | 5 => HashKind::Identity,
        6 => HashKind::Scala,
        7 | 8 => HashKind::Constant(rng.i64(-40..8)),
        _ => HashKind::Narrow(pick(rng, &[1, 3, 15])),
    }
}

/// About the most keys that leave a budget room for `ops` more ops.
fn scale_for(profile: Profile, header: Header, budget: u64, ops: usize) -> u64 {
    let fits = |&count: &u64| {
        let mut meter = Meter::new(header, profile.crowding(header));
        meter.add(&Op::Fill(Run { start: 1, count, step: 1 }));
        (0..ops).for_each(|_| meter.add(&Op::Len));
        meter.total() <= budget
    };
    (2..20).map(|bits| 1 << bits).take_while(fits).last().unwrap_or(4)
}

fn draw_header(rng: &mut Rng, profile: Profile, budget: u64) -> Header {
    use ValueKind::*;
    let values = match profile {
        Profile::Policy => return Header::default(),
        Profile::Unwind => pick(rng, &[Heap, Heap, Heap, ZeroSized, Aligned, Int]),
        _ => pick(rng, &ValueKind::ALL),
    };
    let mut header = Header::new(MapKind::Growing(0), draw_hash(rng), values);
    if profile == Profile::Fixed || (profile == Profile::Unwind && rng.u8(..6) == 0) {
        // Filling a table costs the square of its size.
        let most = if rng.bool() { budget.isqrt() / 2 } else { budget / 64 };
        header.map = MapKind::Fixed(1 << rng.u32(3..=most.max(8).ilog2()));
    } else if matches!(header.hash, HashKind::Constant(_) | HashKind::Narrow(_)) && rng.bool() {
        // Keys that all collide are too costly to fill a large table, so it has to start large.
        let most = most_capacity(header, budget);
        header.map = MapKind::Growing(rng.u64(most / 2..=most));
    } else if rng.u8(..4) == 0 {
        header.map = MapKind::Growing(any_amount(rng, most_capacity(header, budget)));
    }
    header
}

/// Draws the ops of one trace.
pub(crate) struct Generator<'a> {
    rng: &'a mut Rng,
    profile: Profile,
    /// Each enabled op, as many times as its weight.
    deck: Vec<&'static Spec>,
    keys: KeyPool,
    /// The most keys in a run.
    scale: u64,
    most_capacity: u64,
}

impl<'a> Generator<'a> {
    fn new(rng: &'a mut Rng, profile: Profile, header: Header, budget: u64, ops: OpChoice) -> Self {
        let scale = match header.map {
            MapKind::Fixed(slots) => (budget / 32).min(slots.saturating_mul(2)),
            // A budget buys a dozen ops, or a few on a larger table.
            MapKind::Growing(_) => scale_for(profile, header, budget, pick(rng, &[3, 12])),
        };
        // A bug that needs a few ops many times hides when all the others get in between.
        let enabled_share =
            if ops == OpChoice::All { 1.0 } else { pick(rng, &[0.1, 0.2, 0.5, 1.0]) };
        let mut deck = Vec::new();
        while deck.is_empty() {
            for spec in SPECS {
                let weight = profile.weight(header, spec) * bulk_bonus(spec, scale);
                if rng.f32() < enabled_share * weight as f32 {
                    deck.extend(std::iter::repeat_n(spec, weight));
                }
            }
        }
        let (keys, most_capacity) = (KeyPool::new(header.hash), most_capacity(header, budget));
        Self { rng, profile, deck, keys, scale, most_capacity }
    }

    /// Thresholds lie next to powers of two.
    fn count(&mut self) -> u64 {
        let count = any_amount(self.rng, self.scale);
        match self.rng.u8(..3) {
            0 => count.next_power_of_two().saturating_add_signed(self.rng.i64(-2..=1)),
            _ => count,
        }
    }

    fn part(&mut self, role: Role) -> i64 {
        let is_rare = self.rng.u8(..16) == 0;
        match role {
            Role::Key => self.keys.draw(self.rng),
            Role::Step => keys::draw_step(self.rng),
            Role::Value if is_rare => pick(self.rng, &[0, -1, i64::MIN, i64::MAX]),
            Role::Value => self.rng.i64(1..64),
            Role::Size if is_rare => {
                let impossible = self.rng.u64(Op::IMPOSSIBLE_SIZE..);
                pick(self.rng, &[impossible, u64::MAX, u64::MAX / 2, 1 << 63, 1 << 62]) as i64
            }
            Role::Size if self.rng.bool() => any_amount(self.rng, self.most_capacity) as i64,
            Role::Count | Role::Size => self.count() as i64,
            Role::Nth if self.rng.bool() => self.rng.i64(1..=3),
            Role::Nth => 1 + self.count() as i64,
            Role::Modulus => pick(self.rng, &[2, 3, 5, 7, 7, 11, 31]),
            Role::Below => any_magnitude(self.rng, 8) as i64,
            Role::Bits | Role::Choice(_) => self.rng.i64(role.range()),
        }
    }

    /// Sizes are drawn against the slot count, where the policy's thresholds are.
    fn policy_question(&mut self) -> Op {
        let bits = self.rng.u64(3..=63);
        let mut share = |taken: u64| {
            let limit = (1_u64 << bits) / pick(self.rng, &[1, 2, 2, 4, 5, 8, 16, 64]);
            match self.rng.u8(..8) {
                0 => any_magnitude(self.rng, u64::MAX),
                1..=3 => self.rng.u64(0..=limit),
                4 | 5 => limit.saturating_sub(taken).saturating_add_signed(self.rng.i64(-2..=2)),
                _ => limit.saturating_add_signed(self.rng.i64(-2..=2)),
            }
        };
        let vacant = share(0);
        let size = share(vacant);
        Op::Policy(bits, size, vacant, share(size))
    }

    fn op_of(&mut self, spec: &Spec) -> Op {
        if self.profile == Profile::Policy {
            return self.policy_question();
        }
        let roles: Vec<Role> = spec.roles().collect();
        let mut parts: Vec<i64> = roles.iter().map(|&role| self.part(role)).collect();
        // A run of strangers would find nothing to remove, read or overwrite.
        let run_at = roles.windows(Run::ROLES.len()).position(|window| window == Run::ROLES);
        if let Some((at, run)) = run_at.zip(self.keys.draw_known_run(self.rng)) {
            let count = if self.rng.bool() { run.count as i64 } else { parts[at + 1] };
            parts[at..at + 3].copy_from_slice(&[run.start, count, run.step]);
        }
        spec.build(&parts).expect("each part is drawn within its range")
    }

    /// One op, after a `fail` if the profile injects failures.
    fn draw(&mut self) -> Vec<Op> {
        let spec = pick(self.rng, &self.deck);
        let op = self.op_of(spec);
        let fail = (self.profile == Profile::Unwind && self.rng.bool()).then(|| {
            let nth = self.part(Role::Nth) as u64;
            Op::Fail(pick(self.rng, op.sites()), nth)
        });
        self.keys.remember(&op);
        fail.into_iter().chain([op]).collect()
    }

    /// Most bugs need something in the map: a lot of keys, tombstones, keys written behind
    /// tombstones, or the entries beside the table.
    fn opening(&mut self) -> Vec<Op> {
        let count = match self.rng.u8(..4) {
            _ if self.profile == Profile::Policy => return Vec::new(),
            0 => return Vec::new(),
            1 => self.count(),
            _ => self.rng.u64(self.scale / 2..=self.scale),
        };
        let run = Run { start: self.part(Role::Key), count, step: self.part(Role::Step) };
        let modulus = self.part(Role::Modulus);
        let share = Share { modulus, below: self.rng.i64(1..modulus) };
        let last = run.key(count as i64 - 1);
        let backwards = Run { start: last, count, step: run.step.wrapping_neg() };
        let mut ops = vec![Op::Fill(run), Op::RemoveShare(share), Op::Fill(backwards)];
        ops.truncate(self.rng.usize(1..=ops.len()));
        if self.rng.u8(..4) == 0 {
            ops.push(Op::Fill(Run { start: 0, count: 2, step: i64::MIN }));
        }
        ops.iter().for_each(|op| self.keys.remember(op));
        ops
    }
}

/// A new trace that costs at most `budget`.
pub(crate) fn generate(rng: &mut Rng, profile: Profile, budget: u64, choice: OpChoice) -> Trace {
    const MAX_OPS: usize = 96;
    const MAX_REFUSALS: usize = 4;

    let header = draw_header(rng, profile, budget);
    let length = if profile == Profile::Policy { 4 } else { rng.usize(4..=MAX_OPS) };
    let mut generator = Generator::new(rng, profile, header, budget, choice);
    let mut meter = Meter::new(header, profile.crowding(header));
    let (mut ops, mut refusals) = (Vec::new(), 0);
    let mut opening = generator.opening().into_iter();
    while ops.len() < length && refusals < MAX_REFUSALS {
        let mut next = opening.next().map_or_else(|| generator.draw(), |op| vec![op]);
        let mut trial = meter;
        next.iter().for_each(|op| trial.add(op));
        if trial.total() <= budget {
            meter = trial;
            ops.append(&mut next);
        } else {
            refusals += 1;
        }
    }
    Trace::trusted(header, ops)
}
