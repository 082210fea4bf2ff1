# actionlint passes this workflow, but it has never been run.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    name: .ci/run
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: sudo apt-get update && sudo apt-get install -y original-awk shellcheck
      # `.ci/run` installs Lean and actionlint with it.
      - uses: mamba-org/setup-micromamba@v2
      - run: .ci/run

  tests:
    name: Tests on ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: cargo test --locked

  miri:
    name: The library under Miri
    runs-on: ubuntu-latest
    timeout-minutes: 360
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install nightly --profile minimal --component miri,rust-src
      # These tests fill large tables to measure the hash, the time or the memory, which would take Miri days.
      - run: >
          cargo +nightly miri test --locked -p longmap --
          --skip exhaustive:: --skip hash_quality:: --skip residency:: --skip known_faults::the_hash_
          --skip the_default_hasher_keeps_its_bound --skip a_known_length_is_not_counted
        env:
          # Some tests read files, and some forget a value on purpose.
          MIRIFLAGS: -Zmiri-disable-isolation -Zmiri-ignore-leaks
