//! Making random traces. Each has its own header, scale and budget of work.

mod bytes;
mod calls;
mod chains;
mod config;
mod header;
mod injection;
mod keys;
mod mutate;
mod pairs;
mod purges;
mod sweep;
mod text_keys;

use fastrand::Rng;

pub(crate) use bytes::from_bytes;
pub(crate) use config::{GeneratorConfig, Profile};
pub(crate) use mutate::mutate;
pub(crate) use sweep::Sweep;

use crate::trace::choice::Choice;
use crate::trace::cost::{CostEstimator, FUZZ_LIMIT};
use crate::trace::field::OperandKind;
use crate::trace::op::{OpSpec, Opcode, SPECS};
use crate::trace::op_info::IMPOSSIBLE_SIZE;
use crate::trace::{
    Failpoint, HashKind, Header, IterCall, KeyFilter, KeyList, MapKind, Op, Progression, Trace,
    packed,
};
use calls::CallPool;
use header::{draw_header, most_capacity, scale_for};
use keys::KeyPool;

/// In a large map the check costs as much as a bulk op, which tries thousands of keys for it.
fn bulk_bonus(spec: &OpSpec, scale: u64) -> usize {
    let is_bulk = spec
        .fixed_operand_kinds()
        .any(|operand_kind| matches!(operand_kind, OperandKind::Step | OperandKind::Modulus));
    if is_bulk { scale.ilog2().saturating_sub(6).max(1) as usize } else { 1 }
}

/// Enough for the check on the default hash.
const STRIDE_KEYS: u64 = 256;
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

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

/// Most calls consume the iterator or much of it. Drawn alike, they would seldom come in mid-iteration.
fn draw_iterator_calls(rng: &mut Rng, length: usize) -> Vec<usize> {
    use IterCall::*;
    let (basic, provided) = IterCall::ALL.split_at(Find as usize);
    let last = match rng.u8(..8) {
        0 => pick(rng, &[Drop, Forget]),
        1..=4 => pick(rng, basic),
        _ => pick(rng, provided),
    };
    let is_gentle = rng.bool() || matches!(last, Drop | Forget);
    let draw = |_| {
        if is_gentle {
            return pick(rng, &[Next, Next, Next, Back, Back, Fork, Switch, Nth0, Nth1]);
        }
        let mut call = pick(rng, IterCall::ALL);
        while call.consumes() && rng.u8(..8) > 0 {
            call = pick(rng, IterCall::ALL);
        }
        call
    };
    (1..length).map(draw).chain([last]).map(|call| call as usize).collect()
}

/// Draws the ops of one trace.
struct Generator<'a> {
    rng: &'a mut Rng,
    config: &'a GeneratorConfig,
    header: Header,
    /// Each op, as many times as its weight.
    weighted_ops: Vec<&'static OpSpec>,
    keys: KeyPool,
    calls: CallPool,
    /// The most keys in a run.
    scale: u64,
    most_capacity: u64,
    /// One op in so many follows a `fail`, if any does.
    injection_interval: Option<u8>,
}

impl<'a> Generator<'a> {
    fn new(rng: &'a mut Rng, config: &'a GeneratorConfig, header: Header, budget: u64) -> Self {
        let scale = match header.map {
            MapKind::Fixed(slots) => (budget / 32).min(slots.saturating_mul(2)),
            MapKind::Bounded(entries) => (budget / 32).min(entries.saturating_add(2)),
            // A budget buys a dozen ops, or a few on a larger table.
            MapKind::Growing(_) => scale_for(config, header, budget, pick(rng, &[3, 12])),
            MapKind::Custom => (budget / 32).min(config.max_len() / 2),
        };
        let has_calls = config.custom.filter(|descriptor| descriptor.called_ops().next().is_some());
        let calls = has_calls
            .map_or_else(CallPool::default, |descriptor| CallPool::new(rng, descriptor, scale));
        let mut weighted_ops = Vec::new();
        for spec in SPECS {
            let weight = config.weight(header, spec) * bulk_bonus(spec, scale);
            weighted_ops.extend(std::iter::repeat_n(spec, weight));
        }
        let (keys, most_capacity) =
            (KeyPool::new(header.hash, config.keys), most_capacity(header, budget));
        let injection_interval = if config.injects_into_custom_map() {
            // After a panic such a map may leak, and may be rebuilt. So some traces have few or none.
            pick(rng, &[None, Some(2), Some(2), Some(8)])
        } else {
            (config.profile == Profile::Unwind).then_some(2)
        };
        Self {
            rng,
            config,
            header,
            weighted_ops,
            keys,
            calls,
            scale,
            most_capacity,
            injection_interval,
        }
    }

    /// Thresholds, and the sizes of a tree's nodes, lie next to 2^n and 3·2^n.
    fn count(&mut self) -> u64 {
        let count = any_amount(self.rng, self.scale);
        let threshold = match self.rng.u8(..8) {
            0 | 1 => count.next_power_of_two(),
            2 => 3 * count.next_power_of_two() / 4,
            _ => return count,
        };
        threshold.saturating_add_signed(self.rng.i64(-2..=1))
    }

    fn operand(&mut self, operand_kind: OperandKind) -> i64 {
        let is_rare = self.rng.u8(..16) == 0;
        match operand_kind {
            OperandKind::Key => self.keys.draw(self.rng),
            OperandKind::Step => self.keys.draw_step(self.rng),
            OperandKind::Value if is_rare => pick(self.rng, &[0, -1, i64::MIN, i64::MAX]),
            OperandKind::Value => self.rng.i64(1..64),
            OperandKind::Size if self.rng.u8(..8) == 0 => {
                let impossible = self.rng.u64(IMPOSSIBLE_SIZE..);
                pick(self.rng, &[impossible, u64::MAX, u64::MAX / 2, 1 << 63, 1 << 62]) as i64
            }
            OperandKind::Size if self.rng.bool() => any_amount(self.rng, self.most_capacity) as i64,
            OperandKind::Count | OperandKind::Size => self.count() as i64,
            OperandKind::Nth if self.rng.bool() => self.rng.i64(1..=3),
            OperandKind::Nth => 1 + self.count() as i64,
            OperandKind::Modulus => pick(self.rng, &[2, 3, 5, 7, 7, 11, 31]),
            OperandKind::Below => any_magnitude(self.rng, 8) as i64,
            OperandKind::Bits | OperandKind::Choice(_) => self.rng.i64(operand_kind.range()),
            OperandKind::Choices(names) => {
                let length = if is_rare { packed::MAX_DIGITS } else { self.rng.usize(1..=4) };
                let steps = match names == IterCall::NAMES {
                    true => draw_iterator_calls(self.rng, length),
                    false => (0..length).map(|_| self.rng.usize(..names.len())).collect(),
                };
                let mut tails = (0..length).map(|start| packed::CHOICES.pack(&steps[start..]));
                tails.find_map(|operand| operand).expect("one step fits")
            }
            OperandKind::More => match self.rng.u8(..8) {
                0 => self.count().min(u16::MAX.into()) as i64,
                1 => self.rng.i64(0..40),
                _ => 0,
            },
            OperandKind::Offset => self.rng.i64(-2..=1),
            OperandKind::Mask => self.rng.i64(operand_kind.range()),
            // These depend on which custom op it is.
            OperandKind::Name
            | OperandKind::NameTail
            | OperandKind::Tag
            | OperandKind::Tagged
            | OperandKind::Label => *operand_kind.range().start(),
        }
    }

    /// Sizes are drawn against the slot count, where the policy's thresholds are.
    fn draw_policy_op(&mut self) -> Op {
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

    fn draw_operands(&mut self, spec: &OpSpec) -> Vec<i64> {
        let operand_kinds: Vec<OperandKind> = spec.fixed_operand_kinds().collect();
        let mut operands: Vec<i64> =
            operand_kinds.iter().map(|&operand_kind| self.operand(operand_kind)).collect();
        if let Some(at) = operand_kinds
            .windows(Progression::OPERAND_KINDS.len())
            .position(|window| window == Progression::OPERAND_KINDS)
        {
            let drawn = Progression {
                start: operands[at],
                count: operands[at + 1] as u64,
                step: operands[at + 2],
            };
            let run = self.keys.draw_related_run(self.rng, drawn);
            operands[at..at + 3].copy_from_slice(&[run.start, run.count as i64, run.step]);
        }
        if operand_kinds.first() == Some(&OperandKind::Name) {
            operands[..2].copy_from_slice(&pick(self.rng, self.config.custom_rules).0.operands());
        }
        if spec.has_list() {
            for key in self.list_keys() {
                let run = Progression {
                    count: 1 + self.operand(OperandKind::More) as u64,
                    ..Progression::one(key)
                };
                operands.extend([key, self.keys.within_key_range(run).count as i64 - 1]);
            }
        }
        operands
    }

    /// One repeat hides another, so most lists have at most the one that is put there.
    fn list_keys(&mut self) -> Vec<i64> {
        let (items, may_repeat) = (self.rng.usize(..=KeyList::MAX_ITEMS), self.rng.u8(..4) == 0);
        let mut keys = Vec::new();
        for _ in 0..items {
            let mut candidates = std::iter::repeat_with(|| self.operand(OperandKind::Key)).take(4);
            keys.extend(candidates.find(|key| may_repeat || !keys.contains(key)));
        }
        if keys.len() > 1 && self.rng.bool() {
            let later = self.rng.usize(1..keys.len());
            keys[later] = keys[self.rng.usize(..later)];
        }
        keys
    }

    fn op_of(&mut self, spec: &OpSpec) -> Op {
        if self.config.profile == Profile::Policy {
            return self.draw_policy_op();
        } else if spec.code == Opcode::Call {
            return self.draw_call();
        }
        let op =
            spec.build(&self.draw_operands(spec)).expect("each operand is drawn within its range");
        let rank = |key| self.header.order.rank(key);
        match op {
            Op::Range(access, from, low, to, high, calls) if rank(low) > rank(high) => {
                Op::Range(access, from, high, to, low, calls)
            }
            op => op,
        }
    }

    /// A form of `spec` that the map has, and that `is_wanted`.
    fn offered(&mut self, spec: &OpSpec, is_wanted: impl Fn(&Op) -> bool) -> Op {
        let (config, header) = (self.config, self.header);
        let mut candidates = std::iter::repeat_with(|| self.op_of(spec)).take(64);
        let op =
            candidates.find(|op| config.offers(header, op) && is_wanted(op)).unwrap_or(Op::Len);
        self.remember(&op);
        op
    }

    /// Later ops are aimed at this one's keys and handles.
    fn remember(&mut self, op: &Op) {
        self.keys.remember(op);
        self.calls.remember(op);
    }

    fn any_op(&mut self) -> Op {
        let spec = pick(self.rng, &self.weighted_ops);
        self.offered(spec, |_| true)
    }

    /// One op, perhaps after a `fail`.
    fn draw(&mut self) -> Vec<Op> {
        if self.injection_interval.is_some_and(|interval| self.rng.u8(..interval) == 0) {
            let custom = self.config.custom;
            let is_spared = |op: &Op| custom.is_some_and(|descriptor| descriptor.spares(op));
            let mut ops = Vec::from(self.failing_op());
            ops.retain(|op| !is_spared(op));
            if self.config.is_machine() {
                // It goes on with a new collection.
                let count = self.draw_amount() as u64;
                ops.extend(self.filling_calls(count));
            }
            ops
        } else {
            vec![self.any_op()]
        }
    }

    /// Sometimes, if there are few enough keys for a map to hold them all.
    fn every_key(&mut self) -> Option<Progression> {
        let range = self.config.keys.range;
        let is_wanted = range.span() <= u8::MAX.into() && self.rng.u8(..4) == 0;
        is_wanted.then(|| Progression { start: range.low, count: range.span() + 1, step: 1 })
    }

    /// Fills a fixed table to its last slot, and offers it one more key.
    fn filling(&mut self, slots: u64) -> Vec<Op> {
        let run =
            Progression { start: self.rng.i64(1..64), count: slots, step: self.rng.i64(1..4) };
        let ops = vec![Op::Fill(run), Op::Insert(run.key(slots as i64), 1)];
        ops.iter().for_each(|op| self.keys.remember(op));
        ops
    }

    fn starts_with_a_stride(&mut self) -> bool {
        let has_room =
            self.scale >= STRIDE_KEYS && self.config.keys.range.span() >= STRIDE_KEYS << 2;
        let is_checked =
            self.config.is_builtin(self.header) && matches!(self.header.hash, HashKind::Default(_));
        has_room && is_checked && self.config.profile != Profile::Policy && self.rng.u8(..4) == 0
    }

    /// Keys that differ in any one range of their bits, on which the default hash is checked.
    fn stride(&mut self) -> Vec<Op> {
        let range = self.config.keys.range;
        let step = 1 << self.rng.u32(..(range.span() / STRIDE_KEYS).ilog2());
        let op = Op::Fill(Progression { start: range.low, count: STRIDE_KEYS, step });
        self.remember(&op);
        vec![op]
    }

    /// Most bugs need something in the map: a lot of keys, some or only tombstones, keys written
    /// behind tombstones, or the entries beside the table.
    fn opening(&mut self) -> Vec<Op> {
        if self.config.is_machine() {
            return self.machine_opening();
        }
        if self.has_set_algebra() && self.rng.bool() {
            return self.pair_and_set_ops();
        }
        if self.starts_with_a_chain() {
            return self.chain_and_purge();
        }
        if self.starts_with_a_stride() {
            return self.stride();
        }
        if self.starts_with_purges() {
            return self.purge_rounds();
        }
        // Where the scale is under the slots, nothing else would fill the table.
        if let MapKind::Fixed(slots) = self.header.map
            && self.rng.u8(..8) < if self.scale <= slots { 6 } else { 1 }
        {
            return self.filling(slots);
        }
        let count = match self.rng.u8(..4) {
            _ if self.config.profile == Profile::Policy => return Vec::new(),
            0 => return Vec::new(),
            1 => self.count(),
            _ => self.rng.u64(self.scale / 2..=self.scale),
        };
        let run = Progression {
            start: self.operand(OperandKind::Key),
            count,
            step: self.operand(OperandKind::Step),
        };
        let run = self.every_key().unwrap_or(self.keys.within_key_range(run));
        let modulus = self.operand(OperandKind::Modulus);
        let share = KeyFilter { modulus, below: self.rng.i64(1..=modulus) };
        let last = run.key((run.count as i64 - 1).max(0));
        let backwards =
            Progression { start: last, count: run.count, step: run.step.wrapping_neg() };
        let mut ops = vec![Op::Fill(run), Op::RemoveShare(share), Op::Fill(backwards)];
        ops.truncate(self.rng.usize(1..=ops.len()));
        if self.rng.u8(..4) == 0 && self.config.keys.has(0) {
            ops.push(Op::Fill(self.keys.within_key_range(Progression {
                start: 0,
                count: 2,
                step: self.config.keys.range.top_bit(),
            })));
        }
        ops.retain(|op| self.config.has(op) && self.config.keys.admits(op));
        ops.iter().for_each(|op| self.keys.remember(op));
        // An op on two maps needs something in the other one too.
        match self.rng.u8(..8) {
            0 => ops.push(Op::Swap),
            1 | 2 if self.config.offers(self.header, &Op::Clone) => {
                ops.insert(self.rng.usize(1..=ops.len()), Op::Clone);
                // A few ops later, the two would seldom still be in this state.
                let on_both = pick(self.rng, &[Op::CloneFrom, Op::ExtendFrom, Op::Equal]);
                if self.rng.bool() && self.config.offers(self.header, &on_both) {
                    if self.config.profile == Profile::Unwind && on_both != Op::Equal {
                        ops.push(Op::Fail(Failpoint::Clone, self.operand(OperandKind::Nth) as u64));
                    }
                    ops.push(on_both);
                }
            }
            _ => {}
        }
        ops
    }
}

/// A trace that is being drawn, within a budget.
struct TraceBuilder {
    trace: Trace,
    estimator: CostEstimator,
    budget: u64,
}

impl TraceBuilder {
    fn new(config: &GeneratorConfig, header: Header, budget: u64) -> Self {
        let estimator = CostEstimator::new(header, config.collisions(header));
        Self { trace: Trace::trusted(header, Vec::new()), estimator, budget }
    }

    /// Adds the ops if they fit.
    fn add(&mut self, ops: &[Op]) -> bool {
        let mut trial = self.estimator;
        ops.iter().for_each(|op| _ = trial.add(op));
        if trial.total <= self.budget {
            self.estimator = trial;
            self.trace.ops.extend(ops.iter().copied());
        }
        trial.total <= self.budget
    }
}

/// A new trace that costs at most `budget`.
pub(crate) fn generate(rng: &mut Rng, config: &GeneratorConfig, budget: u64) -> Trace {
    generate_from(rng, config, budget, &|generator| generator.opening())
}

/// The trace at this position in a search.
///
/// A random trace seldom grows a collection to its limit by one op, so a machine's search tries
/// each way to do that early on.
pub(crate) fn nth_trace(rng: &mut Rng, config: &GeneratorConfig, position: usize) -> Trace {
    const INTERVAL: usize = 16;

    let is_due = config.is_machine() && position % INTERVAL == INTERVAL - 1;
    let machine = config.custom.filter(|_| is_due);
    match machine.and_then(|machine| calls::ways_to_grow(machine).nth(position / INTERVAL)) {
        Some(way) => {
            generate_from(rng, config, FUZZ_LIMIT / 2, &|generator| generator.longest_opening(way))
        }
        None => {
            let budget = draw_budget(rng);
            generate(rng, config, budget)
        }
    }
}

fn generate_from(
    rng: &mut Rng,
    config: &GeneratorConfig,
    budget: u64,
    opening: &dyn Fn(&mut Generator<'_>) -> Vec<Op>,
) -> Trace {
    const MAX_OPS: usize = 96;
    const MAX_REJECTIONS: usize = 4;

    let config = config.draw_alternative(rng);
    let budget = config.scaled_budget(budget);
    let header = draw_header(rng, config, budget);
    let length = if config.profile == Profile::Policy { 4 } else { rng.usize(4..=MAX_OPS) };
    let mut generator = Generator::new(rng, config, header, budget);
    let (mut builder, mut rejections) = (TraceBuilder::new(config, header, budget), 0);
    opening(&mut generator).into_iter().for_each(|op| _ = builder.add(&[op]));
    while builder.trace.ops.len() < length && rejections < MAX_REJECTIONS {
        rejections += usize::from(!builder.add(&generator.draw()));
    }
    builder.trace
}
