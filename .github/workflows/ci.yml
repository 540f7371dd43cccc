name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

# Both jobs run on the distribution that the tests are written against.
jobs:
  quick:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 30
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates curl git libicu72 procps
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: .ci/check
      # The few tests that need a namespace of their own skip themselves here.
      - run: scripts/test
      - run: scripts/build-site

  whole:
    needs: quick
    runs-on: ubuntu-latest
    # dbus-broker, the desktops and the virtual machine's files need mounts.
    container:
      image: debian:12
      options: --privileged
    timeout-minutes: 60
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates curl git libicu72 procps
      - uses: actions/checkout@v4
        with:
          # The earlier releases are taken from the history.
          fetch-depth: 0
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 8.0.100
        env:
          DOTNET_INSTALL_DIR: /opt/oldest-sdk
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: .ci/run
        env:
          DBUSGEN_OLDEST_SDK: /opt/oldest-sdk
