name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    # Debian, as root: the suites install its packages, and chroot into the images.
    container: golang:1.26-bookworm
    timeout-minutes: 90
    env:
      XDG_CACHE_HOME: /cache
      GOMODCACHE: /cache/go-mod
      # The conformance data is not in the repository. Without it, the tests that read it are skipped.
      VARTAI_CONFORMANCE: ${{ vars.VARTAI_CONFORMANCE || 'none' }}
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/cache@v4
        with:
          path: /cache
          key: tools-${{ hashFiles('**/go.sum') }}
          restore-keys: tools-
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run
