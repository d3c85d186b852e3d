# make [ARGS="fig2 --configfile my.yaml"] | make test | make test-slow | make lint | make docs | make bench | make report
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed

.PHONY: all install test test-slow lint bench report config docs tutorial figures

all: $(READY)
	$(BIN)/metachron run $(ARGS)

install: $(READY)

$(READY): envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Metachron needs Python 3.11 or later: make PYTHON=python3.11")'
	@echo "Installing into .venv"
	@$(PYTHON) -m venv .venv
	@$(BIN)/python -m pip install --quiet --quiet --disable-pip-version-check --no-compile --requirement envs/requirements.txt
	@$(BIN)/python -m pip install --quiet --quiet --disable-pip-version-check --no-deps --editable .
	@# Faster than pip at this: all cores, and not the packages' own tests. A file that fails is compiled on import.
	@$(BIN)/python -W ignore -m compileall -qq -j 0 -x /tests/ .venv/lib src || true
	@touch $@

test: $(READY)
	$(BIN)/python -m pytest --numprocesses 2 --dist loadgroup -m "not slow" $(ARGS)

test-slow: $(READY)
	$(BIN)/python -m pytest --numprocesses 2 --dist loadgroup -m slow $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PATH="$$PWD/$(BIN):$$PATH" snakefmt --check Snakefile workflow
	$(BIN)/python -m snakemake --lint

bench: $(READY)
	@$(BIN)/python -m pip install --quiet --requirement benchmarks/requirements.txt || echo "The peers are left out."
	$(BIN)/python benchmarks/run.py $(ARGS)

report: all
	$(BIN)/metachron run $(ARGS) --report report.html

docs: $(READY)
	$(BIN)/mkdocs build --strict --config-file docs/tools/mkdocs.yml

# Runs the notebook, and writes it with its results as a page of the manual.
tutorial: $(READY)
	PATH="$$PWD/$(BIN):$$PATH" python docs/tools/tutorial.py

# Runs the configs behind the manual's figures, or behind those in ARGS, such as ARGS="shear larva".
figures: $(READY)
	PATH="$$PWD/$(BIN):$$PATH" python docs/tools/figures.py $(ARGS)

# Writes what follows from the declarations of the keys and from the docstrings.
config: $(READY)
	$(BIN)/python -c 'import json, metachron.pipeline.config as c; print(json.dumps(c.Config.model_json_schema(), indent=1))' > workflow/schemas/config.schema.json
	$(BIN)/python -X utf8 -c 'import metachron.pipeline.config as c, metachron.pipeline.declare as d; print(d.commented(c.Config()), end="")' > config/config.yaml
	$(BIN)/python docs/tools/reference.py
