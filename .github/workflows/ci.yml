# This workflow has not yet run on GitHub. It has only been checked with actionlint.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ci-${{ github.ref }}
  cancel-in-progress: true

jobs:
  # Lint, types, formatting and every test, with all the programs that tests compare statusd with.
  full:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - uses: mamba-org/setup-micromamba@v2
        with:
          micromamba-binary-path: ${{ runner.temp }}/bin/micromamba
      # Some tests need root, to act as a second user.
      - run: sudo env CI_MINUTES=40 "PATH=$PATH:$RUNNER_TEMP/bin" .ci/run

  # Tests that need another program, root or Linux skip themselves here.
  versions:
    name: ${{ matrix.os }}, Node ${{ matrix.node }}, tmux ${{ matrix.tmux }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-24.04, node: 20, tmux: '3.2a' }
          - { os: ubuntu-24.04, node: 22, tmux: '3.3' }
          - { os: ubuntu-24.04, node: 24, tmux: '3.4' }
          - { os: ubuntu-24.04, node: 20, tmux: '3.5a' }
          - { os: ubuntu-24.04, node: 22, tmux: '3.6a' }
          - { os: ubuntu-24.04, node: 24, tmux: latest }
          - { os: macos-15, node: 20, tmux: latest }
          - { os: macos-15, node: 22, tmux: latest }
          - { os: macos-15, node: 24, tmux: latest }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - if: matrix.tmux != 'latest'
        uses: mamba-org/setup-micromamba@v2
        with:
          environment-name: tmux
          create-args: --channel conda-forge tmux=${{ matrix.tmux }}
      - if: matrix.tmux != 'latest'
        run: echo "STATUSD_TEST_TMUX=$MAMBA_ROOT_PREFIX/envs/tmux/bin/tmux" >>"$GITHUB_ENV"
      - if: matrix.tmux == 'latest'
        name: Install the latest tmux from Homebrew
        run: |
          PATH=$PATH:/home/linuxbrew/.linuxbrew/bin
          brew update
          brew install tmux
          echo "STATUSD_TEST_TMUX=$(brew --prefix)/bin/tmux" >>"$GITHUB_ENV"
      - run: npm ci
      - run: npm test
