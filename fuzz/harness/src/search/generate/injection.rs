//! Drawing an op with a failure to inject into it.

use std::sync::LazyLock;

use super::config::forms_of;
use super::{Generator, pick};
use crate::trace::choice::Choice;
use crate::trace::field::OperandKind;
use crate::trace::op::{OpSpec, SPECS};
use crate::trace::{Op, Site};

/// Whether any form of the op is worth a failure at `site`.
fn can_fail(spec: &OpSpec, site: Site) -> bool {
    static SITES: LazyLock<Vec<Vec<Site>>> = LazyLock::new(|| {
        let sites_of = |spec| forms_of(spec).into_iter().flat_map(|op| op.info().sites).copied();
        SPECS.iter().map(|spec| sites_of(spec).collect()).collect()
    });
    SITES[spec.code as usize].contains(&site)
}

impl Generator<'_> {
    /// A `fail`, and the op that it is for.
    pub(super) fn failing_op(&mut self) -> [Op; 2] {
        // Most ops hash and drop, and few clone or allocate. Drawn by op alone, those would seldom fail.
        let by_site = if self.rng.bool() { self.site_then_op() } else { None };
        let (site, op) = by_site.unwrap_or_else(|| self.op_then_site());
        let comes_once = op.info().is_atomic() && matches!(site, Site::Alloc | Site::AllocOnce);
        [Op::Fail(site, if comes_once { 1 } else { self.operand(OperandKind::Nth) as u64 }), op]
    }

    fn op_then_site(&mut self) -> (Site, Op) {
        let op = self.any_op();
        (pick(self.rng, op.info().sites), op)
    }

    /// `None` if the map has no op for the site that is drawn.
    fn site_then_op(&mut self) -> Option<(Site, Op)> {
        let site = pick(self.rng, Site::ALL);
        let specs: Vec<&OpSpec> =
            self.weighted_ops.iter().copied().filter(|spec| can_fail(spec, site)).collect();
        let spec = self.rng.choice(specs)?;
        Some((site, self.offered(spec, |op| op.info().sites.contains(&site))))
    }
}
