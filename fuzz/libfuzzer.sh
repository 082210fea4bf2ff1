# shellcheck shell=bash
# Running libFuzzer so that Ctrl-C ends it, and so that any path will do. It needs common.sh.

# The targets stop a hung op themselves, by its time on the processor. This is only a backstop, so
# that a busy machine does not trip it. Fork mode would go on after a timeout or a lack of memory.
# shellcheck disable=SC2034 # The scripts use it.
LIMITS=(-timeout=300 -ignore_timeouts=0 -ignore_ooms=0)
# `minimal` has no watchdog.
[[ ${target:-} != minimal ]] || LIMITS+=(-timeout=10)

# libFuzzer hands its paths to a shell unquoted, so this one is relative and plain.
mkdir -p target
scratch=$(mktemp -d target/scratch.XXXXXX)
trap 'rm -rf "$scratch"' EXIT

interrupted=no
trap 'interrupted=yes' INT TERM HUP

# Runs a command in a process group of its own, which an interruption ends whole. Fork mode and
# merges ignore Ctrl-C, and start another child.
supervised() {
    local group status=0 tick
    [[ $interrupted == no ]] || return 130
    set -m
    ("$@") </dev/null &
    group=$!
    set +m
    [[ $interrupted == yes ]] || wait "$group" || status=$?
    # What is left may be writing a finding, so it gets a moment.
    kill -TERM -- "-$group" 2>/dev/null || return "$status"
    for ((tick = 0; tick < 20; tick++)); do
        kill -0 -- "-$group" 2>/dev/null || break
        sleep 0.1 || true
    done
    kill -KILL -- "-$group" 2>/dev/null || true
    wait "$group" 2>/dev/null || true
    return "$status"
}

# Prints a path to the same folder that needs no quotes.
plain_folder() {
    local link
    if [[ $1 =~ ^[[:alnum:]_./-]+$ ]]; then
        echo "$1"
    else
        link=$(mktemp -u "$scratch/link.XXXXXX")
        ln -s "$(cd -- "$1" && pwd)" "$link"
        echo "$link"
    fi
}

log=$scratch/log shows_log=yes

# Usage: libfuzzer TARGET ARGUMENT... Its output is added to $log, and shown if $shows_log is yes.
libfuzzer() {
    TMPDIR=$scratch "$(binary_of "$1")" "${LIMITS[@]}" "${@:2}" 2>&1 |
        (trap '' TERM && if [[ $shows_log == yes ]]; then tee -a "$log" >&2; else cat >>"$log"; fi)
}

# libFuzzer names each input for its SHA-1.
digest() {
    if command -v sha1sum >/dev/null; then sha1sum; else shasum; fi <"$1" | cut -c 1-40
}
