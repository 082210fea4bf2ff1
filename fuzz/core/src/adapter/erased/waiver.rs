//! The checks that are turned off, and for which methods.

use std::panic::Location;

use super::{ClosureText, Descriptor};
use crate::adapter::Check;
use crate::instrument::calls::{self, CallSet};
use crate::trace::Name;
use crate::trace::method::Method;

pub(crate) enum Scope {
    Everywhere,
    /// By its name, until the description is whole, and where that was given.
    Named(String, &'static Location<'static>),
    Calls(CallSet),
}

pub(crate) struct Waiver {
    pub(crate) check: Check,
    pub(crate) scope: Scope,
}

impl Descriptor {
    pub(crate) fn waive(&mut self, check: Check) {
        self.waivers.push(Waiver { check, scope: Scope::Everywhere });
    }

    #[track_caller]
    pub(crate) fn waive_in(&mut self, method: &str, check: Check) {
        let scope = Scope::Named(method.to_owned(), Location::caller());
        self.waivers.push(Waiver { check, scope });
    }

    /// Finds the method that each waiver names, which may have been added after it.
    pub(crate) fn resolve_waivers(&mut self) {
        for index in 0..self.waivers.len() {
            let Waiver { check, scope: Scope::Named(name, location) } = &self.waivers[index] else {
                continue;
            };
            let is_named = |(known, _): &(&str, CallSet)| Name::new(known) == Name::new(name);
            let named = self.named_calls().into_iter().filter(is_named);
            let Some(calls) = named.map(|(_, calls)| calls).reduce(CallSet::union) else {
                panic!(
                    "`waive_in` at {location} names `{name}`, which is no method that was given"
                );
            };
            // The full-state check reads the order from `iter`, after any op.
            let is_everywhere = *check == Check::Order && calls.methods.contains(Method::Iter);
            self.waivers[index].scope =
                if is_everywhere { Scope::Everywhere } else { Scope::Calls(calls) };
        }
    }

    /// Each method and custom op that was given, by the adapter's name for it and by the collection's.
    fn named_calls(&self) -> Vec<(&'static str, CallSet)> {
        let mut named = self.given_calls();
        for closure in &self.closures {
            if let ClosureText::Forwarded { name, .. } = closure.text {
                named.push((name, CallSet::of_methods(closure.method)));
            }
        }
        named
    }

    /// Whether the check applies after these calls.
    pub(crate) fn checks_after(&self, calls: CallSet, check: Check) -> bool {
        let applies = |waiver: &Waiver| match waiver.scope {
            Scope::Everywhere => true,
            Scope::Calls(waived) => waived.intersects(calls),
            Scope::Named(..) => false,
        };
        !self.waivers.iter().any(|waiver| waiver.check == check && applies(waiver))
    }

    /// Whether the check applies to the op that is running, given what that has called so far.
    pub(crate) fn checks(&self, check: Check) -> bool {
        self.waivers.is_empty() || self.checks_after(calls::made_by_op(), check)
    }

    /// Whether the check applies to any op at all.
    pub(crate) fn ever_checks(&self, check: Check) -> bool {
        self.checks_after(CallSet::default(), check)
    }

    pub(crate) fn has_waiver(&self, check: Check) -> bool {
        self.waivers.iter().any(|waiver| waiver.check == check)
    }
}
