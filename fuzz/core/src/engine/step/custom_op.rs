//! The step for a custom op on a map.

use super::MapRun;
use crate::adapter::PanicSafety;
use crate::adapter::erased::{CustomOp, Instances, ModelOrigin, ModelType, Skip};
use crate::engine::Summary;
use crate::engine::custom_op::{Ending, Receivers};
use crate::engine::failure::PendingFailure;
use crate::engine::hidden_check::FULL_STATE;
use crate::engine::map::MapUnderTest;
use crate::engine::runner::Position;
use crate::trace::{ArgumentList, Op};

impl MapRun {
    /// The oracle lends its entries to the op's model, and takes back what that leaves.
    pub(super) fn custom_step(
        &mut self,
        op: &Op,
        custom: &CustomOp,
        arguments: ArgumentList,
        position: Position,
    ) -> Result<Summary, PendingFailure> {
        let descriptor = self.map().descriptor;
        let Some(ModelType { origin: ModelOrigin::Oracle { list, entries }, .. }) =
            descriptor.model
        else {
            unreachable!("a map's model is the oracle")
        };
        let planned = self.planned.take();
        self.oracle.begin_op();
        // Only the oracle can put the list back in order, so a call is not repeated.
        if !self.executor.supports(op, &op.info()) || arguments.times() > 1 {
            return Ok(Summary::of_skipped_op(op, self.map()));
        }
        let models = &mut self.oracle.models[..=usize::from(custom.takes_other())];
        let mut lists = Vec::from_iter(models.iter().map(|model| list(&model.entries())));
        let [(real, first), (other_real, other)] =
            self.executor.maps.each_mut().map(MapUnderTest::as_receiver);
        let mut lent = lists.iter_mut().map(|list| &mut **list);
        let mut receivers = Receivers {
            real: Instances { first: Some(real), other: Some(other_real) },
            model: Instances { first: lent.next(), other: lent.next() },
            variables: [first, other],
        };
        let ending = self.caller.run(custom, arguments, &mut receivers, planned)?;
        self.executor.waived_leaks.note_op(descriptor);
        for (model, list) in models.iter_mut().zip(lists) {
            model.assign(model.side, entries(&*list));
        }
        self.verified = [None, None];
        let summary = match (ending, planned) {
            // A summary would say that the map lacks the op.
            (Ending::Skipped(Skip::Unsuitable), _) => Summary::default(),
            (Ending::Skipped(skip), _) => Summary::of_skipped_call(op, skip),
            (Ending::Interrupted, Some((site, _))) => {
                // A model that judges has made none of its writes, and any may leave some out.
                let most = if matches!(op, Op::Own(..)) {
                    PanicSafety::Strong
                } else {
                    PanicSafety::Consistent
                };
                self.executor.progress = Default::default();
                self.recover(&op.info(), site, descriptor.panic_safety.min(most))?;
                Summary::of_checked_call(1)
            }
            _ => Summary::of_checked_call(0),
        };
        if position.is_checked() {
            FULL_STATE.run(|| self.check_state())?;
        }
        Ok(summary)
    }
}
