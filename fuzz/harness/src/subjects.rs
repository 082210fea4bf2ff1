//! The maps under test: ours, the control, and those that implement [`Subject`].

mod chain;
mod control;
mod custom;
mod ours;
mod pace;

pub use custom::Subject;
pub(crate) use custom::species_of;

use crate::erased::Species;
use crate::trace::{Header, MapKind, Order, ValueKind};

/// Which map a run drives.
#[derive(Clone, Copy)]
pub(crate) enum Entrant {
    /// `LongMap` or `FixedLongMap`, as the header says.
    Ours,
    /// hashbrown, which is known to be right: if it fails, the harness is wrong.
    Control,
    Subject(fn() -> &'static Species),
    Adapted(&'static Species),
}

impl Entrant {
    /// The map for a trace, and the nearest header that it can honour.
    pub(crate) fn enter(self, header: Header) -> (&'static Species, Header) {
        let map = match header.map {
            MapKind::Bounded(entries) => MapKind::Growing(entries),
            map => map,
        };
        let order = if header.order.is_by_key() { header.order } else { Order::Signed };
        let (species, header) = match self {
            Self::Ours => (ours::species(header), Header { map, order, ..header }),
            Self::Control => {
                (control::species(), Header { map, order, values: ValueKind::Heap, ..header })
            }
            Self::Subject(species) => return Self::Adapted(species()).enter(header),
            Self::Adapted(species) => (species, species.adapt(header)),
        };
        (species, Header { values: species.values, ..header })
    }

    /// The map, if it is not one of the harness's own.
    pub(crate) fn custom(self) -> Option<&'static Species> {
        match self {
            Self::Ours | Self::Control => None,
            Self::Subject(species) => Some(species()),
            Self::Adapted(species) => Some(species),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        self.enter(Header::default()).0.name
    }
}

impl std::fmt::Debug for Entrant {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}
