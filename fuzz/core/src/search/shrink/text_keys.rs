//! Making string keys short and plain.

use super::Shrinker;
use super::numbers::changed;
use crate::trace::field::OperandKind;
use crate::trace::text_key::TextKey;

/// Keys that are simpler than `key`, the simplest first.
fn simpler_keys(key: &TextKey) -> Vec<TextKey> {
    let TextKey { stem, tail } = key;
    let mut keys = Vec::new();
    let stems = [1, 2, 3].into_iter().filter(|plain| plain < stem || !tail.is_empty());
    keys.extend(stems.map(|stem| TextKey { stem, tail: Vec::new() }));
    for left_out in 0..tail.len() {
        let mut tail = tail.clone();
        tail.remove(left_out);
        keys.push(TextKey { stem: *stem, tail });
    }
    for plain in (0..tail.len()).filter(|&at| tail[at] != b'A') {
        let mut tail = tail.clone();
        tail[plain] = b'A';
        keys.push(TextKey { stem: *stem, tail });
    }
    keys
}

impl Shrinker<'_> {
    fn change_text_keys(&mut self, change: &dyn Fn(TextKey) -> TextKey) -> bool {
        let renumber = |kind, number| {
            let is_key = kind == OperandKind::Key && (0..=TextKey::HIGHEST).contains(&number);
            is_key.then(|| change(TextKey::from_number(number)).number())?
        };
        let ops = self.best.ops.iter().map(|op| changed(op, &renumber)).collect();
        !self.is_over_budget() && self.attempt(self.best.header, ops)
    }

    fn text_keys(&self) -> Vec<TextKey> {
        let numbers = self.operands_of_kind(&[OperandKind::Key]).into_iter();
        numbers
            .filter(|number| (0..=TextKey::HIGHEST).contains(number))
            .map(TextKey::from_number)
            .collect()
    }

    pub(super) fn shorten_text_keys(&mut self) {
        // Stems shorten together, so that each key keeps what it shares with the others.
        for shortest in self.text_keys().into_iter().map(|key| key.stem) {
            let (mut least, mut cut) = (shortest, shortest);
            while cut > 0 {
                let shorten = |key: TextKey| match key.stem >= least {
                    true => TextKey { stem: key.stem - cut, ..key },
                    false => key,
                };
                if self.change_text_keys(&shorten) {
                    least -= cut;
                    cut = cut.min(least);
                } else {
                    cut /= 2;
                }
            }
        }
        for old in self.text_keys() {
            for new in simpler_keys(&old) {
                if self.change_text_keys(&|key| if key == old { new.clone() } else { key }) {
                    break;
                }
            }
        }
    }
}
