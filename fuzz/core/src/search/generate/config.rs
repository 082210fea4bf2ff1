//! Which ops are drawn for a target.

use fastrand::Rng;

use super::{LEAST_BUDGET, text_keys};
use crate::adapter::erased::{CustomOp, Descriptor};
use crate::oracle::{CustomOpRules, Oracle};
use crate::trace::cost::{CollisionEstimate, CostEstimator, FUZZ_LIMIT};
use crate::trace::field::OperandKind;
use crate::trace::guarantee::{Guarantee, Guarantees};
use crate::trace::method::{Method, Methods, builtin_methods};
use crate::trace::op::{OpSpec, Opcode, Opcodes, SPECS, Scope};
use crate::trace::{Header, KeyKind, KeySpace, KeyType, Op, Trace};

/// Which traces are generated. Any target runs any trace.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Profile {
    Ops,
    Fixed,
    Unwind,
    Policy,
    /// One of several maps, each with its own type of key.
    Keys,
    /// For a map whose hasher and table we do not know.
    Custom,
}

#[derive(Clone, Copy)]
pub(crate) struct GeneratorConfig {
    pub(crate) profile: Profile,
    /// The map, unless it is a built-in one.
    pub(super) custom: Option<&'static Descriptor>,
    pub(super) keys: KeySpace,
    pub(super) custom_rules: CustomOpRules,
    methods: Methods,
    guarantees: Guarantees,
    /// The ops that the map has in some form.
    offered: Opcodes,
    /// The ops that a further method would add a form of, and those methods.
    pub(crate) untried: (Opcodes, Methods),
    /// If there are any, each trace is drawn for one of these instead.
    alternatives: &'static [Self],
}

/// The simplest form of an op, and each with one choice changed.
pub(super) fn forms_of(spec: &OpSpec) -> Vec<Op> {
    let operands: Vec<i64> = spec
        .fixed_operand_kinds()
        .map(|operand_kind| *operand_kind.range().start().max(&0))
        .collect();
    let simplest = spec.build(&operands).expect("each kind admits the least of its range");
    let mut forms = vec![simplest];
    for (at, operand_kind) in spec
        .fixed_operand_kinds()
        .enumerate()
        .filter(|operand_kind| matches!(operand_kind.1, OperandKind::Choice(_)))
    {
        forms.extend(operand_kind.range().filter_map(|choice| simplest.with_operand(at, choice)));
    }
    forms
}

impl GeneratorConfig {
    fn new(profile: Profile, custom: Option<&'static Descriptor>, methods: Methods) -> Self {
        let guarantees = custom.map_or(Guarantees::full(), |descriptor| descriptor.guarantees);
        let (mut offered, mut untried) = (Opcodes::empty(), (Opcodes::empty(), Methods::empty()));
        for spec in SPECS {
            for form in forms_of(spec) {
                let info = form.info();
                if info.runs_with(methods, guarantees) {
                    if custom.is_none_or(|descriptor| descriptor.calls_as_named(&form)) {
                        offered |= spec.code;
                    }
                } else if custom.is_some() && info.runs_with(!Method::Builtin, guarantees) {
                    untried.0 |= spec.code;
                    untried.1 |= info.needs - methods;
                }
            }
        }
        if custom.is_some_and(Descriptor::is_machine) {
            untried = (Opcodes::empty(), Methods::empty());
        } else if let Some(descriptor) = custom {
            untried.1 = ((untried.1 & descriptor.fitting_methods())
                | descriptor.wanted_entry_methods())
                - methods;
        }
        let keys = custom.map_or(KeySpace::I64, |descriptor| descriptor.keys);
        let custom_rules = custom.map_or(&[][..], |descriptor| descriptor.custom_rules);
        Self {
            profile,
            custom,
            keys,
            custom_rules,
            methods,
            guarantees,
            offered,
            untried,
            alternatives: &[],
        }
    }

    pub(crate) fn builtin(profile: Profile) -> Self {
        Self::new(profile, None, builtin_methods())
    }

    pub(crate) fn custom(map: &'static Descriptor, methods: Methods) -> Self {
        Self::new(Profile::Custom, Some(map), methods)
    }

    /// It lives for ever, so make it once.
    pub(crate) fn any_of(maps: &[&'static Descriptor]) -> Self {
        let config = |&map: &&'static Descriptor| Self::custom(map, map.methods);
        let alternatives = Vec::from_iter(maps.iter().map(config)).leak();
        Self { alternatives, ..Self::builtin(Profile::Keys) }
    }

    /// The configuration for a new trace.
    pub(super) fn draw_alternative(&self, rng: &mut Rng) -> &Self {
        rng.choice(self.alternatives).unwrap_or(self)
    }

    /// The configuration for a change to a trace with this header, unless it is for another map.
    pub(super) fn alternative_for(&self, header: Header) -> Option<&Self> {
        if self.alternatives.is_empty() {
            return Some(self).filter(|_| self.custom.is_some() || header.keys == KeyType::I64);
        }
        let fits = |config: &&Self| config.custom.is_some_and(|map| map.adapt(header) == header);
        self.alternatives.iter().find(fits)
    }

    /// The budget for a map that is slower than the cost model says.
    pub(super) fn scaled_budget(&self, budget: u64) -> u64 {
        /// How many times as long a string key takes as an integer.
        const TEXT_COST: u64 = 8;
        if cfg!(miri) {
            LEAST_BUDGET
        } else if !self.is_machine() && !self.methods.contains(Method::Get | Method::Remove) {
            // What stands in for those takes linear time.
            budget.min(4 * LEAST_BUDGET)
        } else if self.keys.kind == KeyKind::Text {
            (budget / TEXT_COST).max(LEAST_BUDGET)
        } else {
            budget
        }
    }

    /// Whether a trace with this header is for one of the library's own maps.
    pub(super) fn is_builtin(&self, header: Header) -> bool {
        self.custom.is_none() || header.keys != KeyType::I64
    }

    pub(super) fn is_machine(&self) -> bool {
        self.custom.is_some_and(Descriptor::is_machine)
    }

    /// The most items that a machine's collection should have.
    pub(super) fn max_len(&self) -> u64 {
        self.custom
            .and_then(|descriptor| descriptor.model)
            .map_or(u64::MAX, |model| model.max_len as u64)
    }

    fn called_ops(&self) -> impl Iterator<Item = &'static CustomOp> {
        self.custom.into_iter().flat_map(Descriptor::called_ops)
    }

    pub(super) fn has_op(&self, code: Opcode) -> bool {
        self.offered.contains(code)
    }

    /// Whether it is a map of the user's that has asked for injected panics.
    pub(super) fn injects_into_custom_map(&self) -> bool {
        self.custom.is_some() && self.guarantees.contains(Guarantee::PanicSafe)
    }

    /// Whether some of its traces are for a growing map, and some for a fixed one.
    pub(super) fn has_both_maps(&self) -> bool {
        match self.custom {
            Some(map) => map.guarantees.contains(Guarantee::FixedSlots),
            None => self.profile == Profile::Unwind,
        }
    }

    pub(super) fn injects_into_repacks(&self) -> bool {
        match self.custom {
            Some(map) => self.injects_into_custom_map() && map.has(Method::Repack),
            None => self.profile == Profile::Unwind,
        }
    }

    pub(super) fn collisions(&self, header: Header) -> CollisionEstimate {
        match self.custom {
            None => CollisionEstimate::worst_for(header.hash),
            Some(_) if header.keys != KeyType::I64 => CollisionEstimate::worst_for(header.hash),
            Some(_) if self.is_machine() => CollisionEstimate::NONE,
            // A tree has no collisions, and any other map may ignore the hasher.
            Some(descriptor) if descriptor.order.is_some_and(|order| order.is_by_key()) => {
                CollisionEstimate::NONE
            }
            Some(_) => CollisionEstimate::WORST,
        }
    }

    pub(super) fn cost(&self, trace: &Trace) -> u64 {
        CostEstimator::over(trace.header, &trace.ops, self.collisions(trace.header)).total
    }

    /// Whether a fuzzer has the time for this trace.
    pub(crate) fn is_within_fuzz_limit(&self, trace: &Trace) -> bool {
        self.cost(trace) <= FUZZ_LIMIT
    }

    /// How often an op is drawn, relative to the others.
    pub(super) fn weight(&self, header: Header, spec: &OpSpec) -> usize {
        match self.profile {
            Profile::Policy => usize::from(spec.name == "policy"),
            _ if header.is_fixed() && spec.scope == Scope::Growing => 0,
            _ if spec.code == Opcode::Call => spec.weight * self.called_ops().count().min(3),
            _ if spec.code == Opcode::Own && self.custom_rules.is_empty() => 0,
            _ if self.is_machine() => {
                let has_other =
                    spec.code == Opcode::Swap && self.called_ops().any(CustomOp::takes_other);
                if has_other { spec.weight } else { 0 }
            }
            _ if self.offered.contains(spec.code) => spec.weight,
            _ => 0,
        }
    }

    pub(super) fn has(&self, op: &Op) -> bool {
        op.info().runs_with(self.methods, self.guarantees)
            && self.custom.is_none_or(|descriptor| descriptor.calls_as_named(op))
    }

    /// Whether the map would run this op.
    pub(super) fn offers(&self, header: Header, op: &Op) -> bool {
        if matches!(op, Op::Call(..)) {
            return self.has(op);
        }
        self.has(op)
            && self.keys.admits(op)
            && (self.keys.kind != KeyKind::Text || text_keys::is_light(op))
            && !Oracle::new(header, self.custom_rules).skips(op)
    }
}
