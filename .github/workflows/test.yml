name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    # These images are Debian, whose chromium is an ordinary package. Ubuntu's is a snap.
    container: python:${{ matrix.python }}
    steps:
      - uses: actions/checkout@v4
      - name: Install Chromium and R, and make test
        run: .ci/run
