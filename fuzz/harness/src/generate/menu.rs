//! Which ops are drawn for a target.

use crate::erased::Species;
use crate::oracle::{Oracle, OwnRules};
use crate::trace::field::Role;
use crate::trace::method::{Method, Methods};
use crate::trace::op::{SPECS, Scope, Spec};
use crate::trace::work::{Crowding, FUZZ_LIMIT, Meter};
use crate::trace::{Domain, Header, Op, Trace};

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

#[derive(Clone, Copy)]
pub(crate) struct Menu {
    pub(crate) profile: Profile,
    /// The map, unless it is ours.
    pub(super) custom: Option<&'static Species>,
    pub(super) domain: Domain,
    pub(super) own_rules: OwnRules,
    methods: Methods,
    /// A bit for each opcode that the map has in some form.
    offered: u64,
    /// A bit for each opcode that a further method would add a form of, and those methods.
    pub(crate) untried: (u64, Methods),
}

/// The simplest form of an op, and each with one choice changed.
pub(super) fn forms_of(spec: &Spec) -> Vec<Op> {
    let parts: Vec<i64> = spec.fixed_roles().map(|role| *role.range().start().max(&0)).collect();
    let simplest = spec.build(&parts).expect("each role admits the least of its range");
    let mut forms = vec![simplest];
    for (at, role) in
        spec.fixed_roles().enumerate().filter(|role| matches!(role.1, Role::Choice(_)))
    {
        forms.extend(role.range().filter_map(|choice| simplest.with_part(at, choice)));
    }
    forms
}

impl Menu {
    pub(crate) fn new(
        profile: Profile,
        custom: Option<&'static Species>,
        methods: Methods,
    ) -> Self {
        let (mut offered, mut untried) = (0, (0, Methods::NONE));
        for spec in SPECS {
            for needs in forms_of(spec).iter().map(|op| op.facts().needs) {
                if methods.covers(needs) {
                    offered |= 1 << spec.code;
                } else if custom.is_some() && !needs.has(Method::Ours) {
                    untried = (untried.0 | 1 << spec.code, untried.1.union(needs.without(methods)));
                }
            }
        }
        let domain = custom.map_or(Domain::SIGNED, |species| species.domain);
        let own_rules = custom.map_or(&[][..], |species| species.own_rules);
        Self { profile, custom, domain, own_rules, methods, offered, untried }
    }

    pub(crate) fn ours(profile: Profile) -> Self {
        use Method::*;
        let others =
            [First, Last, PopFirst, PopLast, Range, RangeMut, SplitOff, Append, Persistent, Own];
        Self::new(
            profile,
            None,
            Methods::ALL.without(others.into_iter().fold(Methods::NONE, Methods::with)),
        )
    }

    pub(super) fn crowding(&self, header: Header) -> Crowding {
        match self.custom {
            None => Crowding::worst_for(header.hash),
            // A tree has no collisions, and any other map may ignore the hasher.
            Some(species) if species.order.is_some_and(|order| order.is_by_key()) => Crowding::NONE,
            Some(_) => Crowding::WORST,
        }
    }

    pub(super) fn work(&self, trace: &Trace) -> u64 {
        Meter::over(trace.header, &trace.ops, self.crowding(trace.header)).total
    }

    /// Whether a fuzzer has the time for this trace.
    pub(crate) fn is_light(&self, trace: &Trace) -> bool {
        self.work(trace) <= FUZZ_LIMIT
    }

    /// How often an op is drawn, relative to the others.
    pub(super) fn weight(&self, header: Header, spec: &Spec) -> usize {
        match self.profile {
            Profile::Policy => usize::from(spec.name == "policy"),
            _ if header.is_fixed() && spec.scope == Scope::Growing => 0,
            _ => spec.weight * (self.offered >> spec.code & 1) as usize,
        }
    }

    pub(crate) fn has(&self, op: &Op) -> bool {
        self.methods.covers(op.facts().needs)
    }

    /// Whether the subject would run this op.
    pub(super) fn offers(&self, header: Header, op: &Op) -> bool {
        self.has(op) && self.domain.admits(op) && !Oracle::new(header, self.own_rules).skips(op)
    }
}
