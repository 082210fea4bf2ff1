//! The repack policy against the model's, up to sizes that no table can have.

#![cfg(target_pointer_width = "64")]

use std::io::{Seek, Write};
use std::process::Command;

use fastrand::Rng;
use longmap::policy;

/// A number next to one of the rule's thresholds, less what is `taken`, or else of any magnitude.
fn draw(rng: &mut Rng, mask: usize, taken: usize) -> usize {
    let threshold = mask / rng.choice([1, 2, 2, 4, 5, 5, 8, 16, 64]).unwrap();
    match rng.u8(..4) {
        0 => rng.usize(..) >> rng.u32(..usize::BITS),
        1 => rng.usize(..=threshold),
        2 => threshold.saturating_add_signed(rng.isize(-2..=2)),
        _ => threshold.saturating_sub(taken).saturating_add_signed(rng.isize(-2..=2)),
    }
}

#[test]
fn each_mask_is_the_models() {
    let mut rng = Rng::with_seed(1);
    let mut questions = tempfile::tempfile().unwrap();
    let mut cases = Vec::new();
    for bits in 3..=63 {
        for _ in 0..300 {
            let mask = (1 << bits) - 1;
            let vacant = draw(&mut rng, mask, 0);
            let size = draw(&mut rng, mask, vacant);
            let more = draw(&mut rng, mask, size);
            writeln!(questions, "{mask} {size} {vacant} {more}").unwrap();
            cases.push([mask, size, vacant, more]);
        }
    }
    questions.rewind().unwrap();

    let mut model = Command::new(longmap_link::model_program());
    let output = model.arg("policy").stdin(questions).output().expect("the model is built");
    let answers = String::from_utf8(output.stdout).unwrap();
    assert_eq!(answers.lines().count(), cases.len(), "{}", String::from_utf8_lossy(&output.stderr));
    for (case @ [mask, size, vacant, more], expected) in cases.into_iter().zip(answers.lines()) {
        let masks = [
            policy::next_mask(mask, size, vacant),
            policy::mask_for_capacity(more),
            policy::mask_for_reserve(mask, size, vacant, more),
        ];
        assert_eq!(format!("{:?}", masks.map(|mask| mask.unwrap_or(0))), expected, "for {case:?}");
    }
}
