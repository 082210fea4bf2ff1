//! A ring buffer, which overwrites when it is full.

use circular_buffer::FixedCircularBuffer;
use longmap_harness_core::machine::SequenceModel;
use longmap_harness_core::{HeapValue, Machine, sequence};

type Buffer = FixedCircularBuffer<HeapValue, 5>;

pub fn machine() -> Machine<Buffer, SequenceModel<HeapValue>> {
    sequence!(
        Buffer, HeapValue;
        new(): Buffer::new(), bounded 5;
        basic_deque, try_push = try_push_back, try_push_front, push_overwriting = push_back,
            push_front_overwriting = push_front, try_remove = remove, swap, swap_remove_back, swap_remove_front,
            truncate = truncate_back, truncate_front, drain, range, make_contiguous, extend_from_slice
    )
}
