#!/usr/bin/env bash
# Puts each target, its seed corpus and its options in $OUT. Run it from the top of the repository.
set -euo pipefail

: "${OUT:?set OUT to the folder for the fuzzers}"
mkdir -p "$OUT"
# shellcheck source=fuzz/common.sh
source fuzz/common.sh

# Debug assertions and overflow checks stay on, for they catch faults too.
case ${SANITIZER:=address} in
    address | leak | memory | thread | none) build_target --sanitizer "$SANITIZER" ;;
    coverage)
        # A coverage build has no sanitizer, and no counters of libFuzzer's.
        RUSTFLAGS="${RUSTFLAGS:-} --cfg fuzzing -Cinstrument-coverage -Cdebug-assertions" \
            cargo build --package longmap-fuzz --bins --release --target "$HOST" --target-dir "$FUZZ_BUILD"
        ;;
    *) refuse "Rust has no sanitizer \`$SANITIZER\`: use address, leak, memory, thread, none or coverage" ;;
esac
for target in "${TARGETS[@]}"; do
    # It needs the Lean model beside it, which the container cannot build.
    [[ $target != model ]] || continue
    cp "$(binary_of "$target")" "$OUT/$target"
    if [[ -d corpus/$target ]]; then
        python3 -m zipfile -c "$OUT/${target}_seed_corpus.zip" "corpus/$target"/*
    fi
    printf '[libfuzzer]\ntimeout = 60\nmax_len = 4096\n' >"$OUT/$target.options"
done
