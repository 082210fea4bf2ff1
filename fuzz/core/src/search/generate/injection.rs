//! Drawing an op with a failure to inject into it.

use std::sync::LazyLock;

use super::config::forms_of;
use super::{Generator, pick};
use crate::adapter::erased::Descriptor;
use crate::trace::field::OperandKind;
use crate::trace::op::{OpSpec, SPECS};
use crate::trace::{Failpoint, Op, Order};

/// Whether any form of the op is worth a failure at `site`.
fn can_fail(spec: &OpSpec, site: Failpoint) -> bool {
    static SITES: LazyLock<Vec<Vec<Failpoint>>> = LazyLock::new(|| {
        let sites_of = |spec| forms_of(spec).into_iter().flat_map(|op| op.info().sites).copied();
        SPECS.iter().map(|spec| sites_of(spec).collect()).collect()
    });
    SITES[spec.code as usize].contains(&site)
}

const BUILTIN_SITES: [Failpoint; 7] = [
    Failpoint::Hash,
    Failpoint::Clone,
    Failpoint::Drop,
    Failpoint::Closure,
    Failpoint::Source,
    Failpoint::Alloc,
    Failpoint::AllocOnce,
];

/// No allocation fails in a map of the user's, for nothing says that it could survive that.
pub(super) const CUSTOM_SITES: [Failpoint; 7] = [
    Failpoint::Hash,
    Failpoint::Eq,
    Failpoint::Ord,
    Failpoint::Clone,
    Failpoint::Drop,
    Failpoint::Closure,
    Failpoint::Source,
];

impl Generator<'_> {
    /// A `fail`, and the op that it is for.
    pub(super) fn failing_op(&mut self) -> [Op; 2] {
        // Most ops hash and drop, and few clone or allocate. Drawn by op alone, those would seldom fail.
        let by_site = if self.rng.u8(..8) < 5 && !self.config.is_machine() {
            self.site_then_op()
        } else {
            None
        };
        let (site, op) = by_site.unwrap_or_else(|| self.op_then_site());
        let site = match (op, self.config.custom) {
            (Op::Call(_, arguments), _) => self.site_for(arguments),
            (_, Some(descriptor)) => self.custom_site(descriptor, site),
            (_, None) => site,
        };
        let comes_once =
            op.info().is_atomic() && matches!(site, Failpoint::Alloc | Failpoint::AllocOnce);
        [Op::Fail(site, if comes_once { 1 } else { self.operand(OperandKind::Nth) as u64 }), op]
    }

    /// The table of ops says where a hash table calls back. Another map may compare where that
    /// hashes, and may clone or drop anywhere.
    fn custom_site(&mut self, descriptor: &Descriptor, site: Failpoint) -> Failpoint {
        let is_sorted = descriptor.order.is_some_and(Order::is_by_key);
        match site {
            _ if self.rng.u8(..4) == 0 => pick(self.rng, &CUSTOM_SITES),
            Failpoint::Hash | Failpoint::Alloc | Failpoint::AllocOnce if is_sorted => {
                pick(self.rng, &[Failpoint::Ord, Failpoint::Ord, Failpoint::Eq])
            }
            Failpoint::Hash | Failpoint::Alloc | Failpoint::AllocOnce => {
                pick(self.rng, &[Failpoint::Hash, Failpoint::Hash, Failpoint::Eq])
            }
            _ => site,
        }
    }

    fn op_then_site(&mut self) -> (Failpoint, Op) {
        let op = self.any_op();
        (pick(self.rng, op.info().sites), op)
    }

    /// `None` if the map has no op for the site that is drawn.
    fn site_then_op(&mut self) -> Option<(Failpoint, Op)> {
        let site = pick(self.rng, &BUILTIN_SITES);
        let specs: Vec<&OpSpec> =
            self.weighted_ops.iter().copied().filter(|spec| can_fail(spec, site)).collect();
        let spec = self.rng.choice(specs)?;
        Some((site, self.offered(spec, |op| op.info().sites.contains(&site))))
    }
}
