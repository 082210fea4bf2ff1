# shellcheck shell=bash disable=SC2154 # `log` is from libfuzzer.sh.
# What `fuzz/run` shows on a terminal, in place of libFuzzer's log.

# Rewrites one line until it is killed.
show_progress() {
    local start=$SECONDS
    while true; do
        printf '\r\033[K%s: %d s, %s' "$1" $((SECONDS - start)) "$(tail -n 20 "$log" | awk '
            /^#[0-9]+/ && match($0, /cov: [0-9]+/) {
                state = (substr($1, 2) + 0) " inputs, " substr($0, RSTART + 5, RLENGTH - 5) " edges covered"
            }
            END { print (state == "" ? "starting" : state) }')" >&2
        sleep 0.5
    done
}

# The parts of the log that a shrunk trace does not replace: a sanitizer's whole report, a panic that
# ended the process, and any input that was not run.
show_essentials() {
    printf '\r\033[K' >&2
    awk '
        /^==[0-9]+== ?(ERROR|WARNING): [A-Za-z]+Sanitizer/ { in_report = 1 }
        /panicked at / { panic_lines = 5 }
        /^(note: run with|stack backtrace|==[0-9]+==)/ { panic_lines = 0 }
        in_report && /^(MS: |artifact_prefix=|INFO: |#[0-9])/ { in_report = 0 }
        in_report || panic_lines-- > 0 { print; next }
        /^(NOT RUN|error|ERROR|The harness may be at fault|SUMMARY: libFuzzer: (timeout|out-of))/
    ' "$log" >&2
}
