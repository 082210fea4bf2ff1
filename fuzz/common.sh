# shellcheck shell=bash
# What the scripts share. Sourcing it moves to the top of the repository.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit 2

# Each file there is a target. All but `minimal` take traces.
TARGETS=()
for file in fuzz/fuzz_targets/*.rs; do TARGETS+=("$(basename "$file" .rs)"); done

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

# Usage: build_model_for TARGET. Only the target `model` needs Lean.
build_model_for() {
    [[ $1 == model ]] || return 0
    proof/lake --quiet build model || refuse "the model could not be built"
}

# For a scratch copy, which has no model of its own.
export LONGMAP_MODEL=${LONGMAP_MODEL:-$PWD/proof/.lake/build/bin/model}

# Usage: trace_command TARGET. Prints the cargo alias that replays and shrinks its findings.
trace_command() {
    if [[ $1 == model ]]; then echo trace-model; else echo trace; fi
}

# These tools only start other programs, and so are installed in half the time.
install_unoptimised() {
    CARGO_PROFILE_DEV_DEBUG=0 cargo install --locked --debug "$@"
}

install_older_cargo_fuzz() {
    echo "The latest cargo-fuzz may need a newer Rust than this project does. Trying 0.13.1." >&2
    install_unoptimised cargo-fuzz --version 0.13.1
}

# Installs cargo-NAME if it is missing.
require_cargo_tool() {
    cargo "$1" --version >/dev/null 2>&1 ||
        install_unoptimised "cargo-$1" ||
        { [[ $1 == fuzz ]] && install_older_cargo_fuzz; } ||
        refuse "cannot install cargo-$1"
}

# Of what cargo-fuzz asks for, this keeps the edges. Our mutator reads no comparisons, indirect
# calls or stack depths, and reporting them takes over a third of a run.
EDGES_ONLY=$(printf ' -Cllvm-args=-sanitizer-coverage-%s' trace-compares=0 level=3 stack-depth=0)

# cargo-fuzz would build the harness on one core. RUSTFLAGS come later, and so override these.
QUICK_BUILD='-Ccodegen-units=16 -Copt-level=2 -Clto=off '

# A bare `cargo fuzz` has other flags, so in one folder each would undo the other's build.
FUZZ_BUILD=target/fuzz

# Builds optimised, with debug assertions and AddressSanitizer.
build_target() {
    command -v "${CXX:-c++}" >/dev/null || refuse "libFuzzer needs a C++ compiler: install g++"
    require_cargo_tool fuzz
    # Cargo would prefer this to the RUSTFLAGS in which cargo-fuzz asks for instrumentation.
    [[ -z ${CARGO_ENCODED_RUSTFLAGS:-} ]] || refuse "unset CARGO_ENCODED_RUSTFLAGS, and use RUSTFLAGS"
    # On macOS only `dlsym` asks for the mutator, so the linker would take it for dead code.
    [[ $HOST != *-apple-* ]] || set -- --strip-dead-code=false ${1+"$@"}
    RUSTFLAGS=$QUICK_BUILD${RUSTFLAGS:-}$EDGES_ONLY \
        cargo fuzz build --target "$HOST" --target-dir $FUZZ_BUILD ${1+"$@"} || refuse "the build failed"
}

binary_of() {
    echo "$FUZZ_BUILD/$HOST/release/$1"
}

# The files that a build needs.
sources() {
    find Cargo.toml Cargo.lock README.md .cargo src tests benches/peers/main.rs \
        fuzz/{Cargo.toml,build.rs,ignore.c,fuzz_targets,faults/textbook.rs} \
        fuzz/{core,harness}/{Cargo.toml,README.md,src} fuzz/weave/{Cargo.toml,src} \
        proof/link/{Cargo.toml,src} -type f | sort
}

# Usage: fresh_copy FOLDER. It keeps the folder's builds.
fresh_copy() {
    if [[ ! -d $1 && -d $FUZZ_BUILD ]]; then
        # Saves building the dependencies again. The fresh sources are newer, so they are built.
        mkdir -p "$1/target" && cp -pR $FUZZ_BUILD "$1/target"
    fi
    mkdir -p "$1"
    find "$1" -mindepth 1 -maxdepth 1 ! -name target -exec rm -rf {} +
    sources | tar -cf - -T - | tar -xmf - -C "$1"
}

export WEAVER=$PWD/target/debug/longmap-weave

build_weaver() {
    cargo build --quiet --target-dir target -p longmap-weave || refuse "the build failed"
}

# What `cargo fuzz run` sets.
export ASAN_OPTIONS="${ASAN_OPTIONS:+$ASAN_OPTIONS:}detect_odr_violation=0"
