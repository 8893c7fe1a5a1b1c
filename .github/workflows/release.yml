# This workflow has not yet run on GitHub. It has only been checked with actionlint.
name: Release

on:
  push:
    tags: ['v*']

permissions:
  contents: write

jobs:
  # The tarball is already built, so installing it needs no registry.
  tarball:
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    env:
      GH_TOKEN: ${{ github.token }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - name: Check that the tag is the package's version
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      - run: npm pack
      - name: Attach the tarball to the release
        run: |
          gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
          gh release upload "$GITHUB_REF_NAME" tmux-statusd-*.tgz --clobber
