//! The repack policy, against its definition and its postcondition.

use longmap::policy::{self, MAX_MASK, next_mask};

fn by_definition(mask: u64, size: u64, vacant: u64) -> u64 {
    let grows = 2 * (size + vacant) >= mask && 5 * vacant <= mask;
    let mut next = if grows { 2 * mask + 1 } else { mask };
    while next > 8 && size < next >> 3 {
        next >>= 1;
    }
    next
}

/// Returns the number of cases.
fn check_every_size(most_bits: u32) -> u64 {
    let mut cases = 0;
    for mask in (3..=most_bits).map(|bits| (1_usize << bits) - 1) {
        let past_limit = mask / 2 + 1;
        for size in 0..=mask + 1 {
            let to_overload = past_limit.saturating_sub(size);
            for vacant in [0, mask / 5, mask / 5 + 1, to_overload.saturating_sub(1), to_overload] {
                let next = next_mask(mask, size, vacant).unwrap();
                let is_reachable = size + vacant <= past_limit;
                let is_right = next as u64
                    == by_definition(mask as u64, size as u64, vacant as u64)
                    && policy::is_valid_mask(next)
                    && (!is_reachable || 2 * size <= next);
                assert!(is_right, "mask {mask}, size {size}, vacant {vacant} gives {next}");
                cases += 1;
            }
        }
    }
    cases
}

#[test]
fn every_size_up_to_2_to_the_16_slots() {
    assert!(check_every_size(16) > 5 << 16);
}

#[test]
#[ignore = "a long check"]
fn every_size_up_to_2_to_the_30_slots() {
    let cases = check_every_size(30);
    println!("{cases} cases of the policy");
    assert!(cases > 5 << 30);
}

#[test]
fn the_counterexample_from_the_paper_gets_a_table_with_room() {
    assert_eq!(next_mask(1_073_741_823, 603_979_777, 10_256_777), Some(2_147_483_647));
}

#[test]
fn the_largest_table_cannot_double() {
    assert_eq!(next_mask(MAX_MASK, MAX_MASK / 2 + 1, 0), None);
    assert_eq!(next_mask(MAX_MASK, MAX_MASK / 2, 0), Some(MAX_MASK));
    assert_eq!(policy::mask_for_capacity(MAX_MASK / 2), Some(MAX_MASK));
    assert_eq!(policy::mask_for_capacity(MAX_MASK / 2 + 1), None);
    assert_eq!(policy::mask_for_reserve(7, 1, 0, usize::MAX), None);
}
