/* See build.rs. This is C because cargo-fuzz instruments all of the Rust. */
void longmap_ignore(void) {}
