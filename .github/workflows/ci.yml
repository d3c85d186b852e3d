name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  tests:
    name: Tests (${{ matrix.dependencies }} dependencies, Python ${{ matrix.python }})
    runs-on: ubuntu-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - { python: "3.11", dependencies: pinned }
          - { python: "3.13", dependencies: newest }
    env:
      METACHRON_REFERENCE_DATA: ${{ github.workspace }}/results/authors-data
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - name: Install the libraries of gmsh
        run: sudo apt-get update && sudo apt-get install -y libglu1-mesa libxcursor1 libxft2 libxinerama1
      - name: Install the pins
        if: matrix.dependencies == 'pinned'
        run: make install
      - name: Install the newest dependencies
        if: matrix.dependencies == 'newest'
        run: python -m venv .venv && .venv/bin/pip install --editable '.[dev,docs,microscopes,slurm]' && touch .venv/installed
      - name: Retrieve the authors' data
        run: .venv/bin/snakemake retrieve --cores 1
      - name: Lint
        if: matrix.dependencies == 'pinned'
        run: make lint docs
      - run: make test
      - run: make test-slow

  dry-runs:
    name: Dry runs of every shipped config
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make install
      - run: .venv/bin/snakemake --dry-run
      - run: .venv/bin/pytest --verbose tests/workflow/test_examples.py

  actionlint:
    runs-on: ubuntu-latest
    timeout-minutes: 5
    steps:
      - uses: actions/checkout@v5
      - uses: docker://rhysd/actionlint:1.7.12
