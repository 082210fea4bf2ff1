use circular_buffer::FixedCircularBuffer;
use longmap_harness_core::{HeapValue, Target, sequence};

pub fn target() -> Target {
    let machine = sequence!(
        FixedCircularBuffer<HeapValue, 5>, HeapValue;
        new(): FixedCircularBuffer::new(), bounded 5;
        iter, clear, push_overwriting = push_back, pop_front, truncate = truncate_back,
            truncate_front
    );
    machine.inject_panics().target()
}
