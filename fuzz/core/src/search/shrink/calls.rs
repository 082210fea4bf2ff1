//! Making the calls of custom ops plain.

use super::Shrinker;
use crate::trace::{ArgumentList, Op, Tag};

/// What may stand for a size that depends on the length, the plainest first.
const PLAIN_SIZES: [(Tag, i64); 7] = [
    (Tag::Index, 0),
    (Tag::Index, 1),
    (Tag::Index, 2),
    (Tag::Index, 3),
    (Tag::Len, 0),
    (Tag::Len, -1),
    (Tag::Half, 0),
];

/// Items with another tag that may do as well as this one.
fn plainer_items(item: (Tag, i64)) -> Vec<(Tag, i64)> {
    match item.0 {
        Tag::Len | Tag::Half | Tag::Mod | Tag::Size => {
            PLAIN_SIZES.into_iter().take_while(|&plain| plain != item).collect()
        }
        Tag::Period => vec![(Tag::Step, 1)],
        Tag::Mask | Tag::Below => [(Tag::Mask, 0), (Tag::Mask, 0xFF)]
            .into_iter()
            .take_while(|&plain| plain != item)
            .collect(),
        _ => Vec::new(),
    }
}

impl Shrinker<'_> {
    pub(super) fn simplify_calls(&mut self) {
        for index in 0..self.best.ops.len() {
            for position in 0..ArgumentList::MAX_ITEMS {
                let Some(&Op::Call(name, arguments)) = self.best.ops.get(index) else { break };
                let mut items = Vec::from_iter(arguments.iter());
                let Some(&item) = items.get(position) else { break };
                for plain in plainer_items(item) {
                    items[position] = plain;
                    if self.replace(
                        index..index + 1,
                        &[Op::Call(name, ArgumentList::of(items.iter().copied()))],
                    ) {
                        break;
                    }
                }
            }
        }
    }
}
