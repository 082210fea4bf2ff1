# shellcheck shell=bash
# What the scripts share. Sourcing it moves to the top of the repository.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit 2

TARGETS=(ops fixed unwind policy)

refuse() {
    echo "error: $*" >&2
    exit 2
}

command -v cargo >/dev/null || refuse "cargo is not on the PATH: install stable Rust"
HOST=$(rustc -vV | sed -n 's/^host: //p')

require_target() {
    [[ " ${TARGETS[*]} " == *" $1 "* && $1 != *' '* ]] ||
        refuse "\`$1\` is no target; the targets are: ${TARGETS[*]}"
}

# Installs cargo-NAME if it is missing.
require_cargo_tool() {
    cargo "$1" --version >/dev/null 2>&1 ||
        cargo install "cargo-$1" --locked ||
        refuse "cannot install cargo-$1"
}

# Builds with cargo-fuzz's default flags: optimised, with debug assertions and AddressSanitizer.
build_target() {
    command -v "${CXX:-c++}" >/dev/null || refuse "libFuzzer needs a C++ compiler: install g++"
    require_cargo_tool fuzz
    cargo fuzz build --target "$HOST" --target-dir target "$@" || refuse "the build failed"
}

binary_of() {
    echo "target/$HOST/release/$1"
}

# What `cargo fuzz run` sets.
export ASAN_OPTIONS="${ASAN_OPTIONS:+$ASAN_OPTIONS:}detect_odr_violation=0"
