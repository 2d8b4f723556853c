# `make help` lists the targets. Needs Python 3.11 or later, and nothing else.
PYTHON ?= python3
VENV ?= .venv
FAO_CATCHES ?= data/Capture_Quantity.csv

BIN := $(VENV)/bin
SOURCE := pyproject.toml $(shell find mse_cli -type f ! -path '*/__pycache__/*')
STUDIES := $(patsubst configs/%.yaml,%,$(wildcard configs/*.yaml))
FAO_STUDY := indian_ocean_nadarajah2022
SKIPPED := $(shell test -f "$(FAO_CATCHES)" || echo $(FAO_STUDY))
DONE := build/studies

# Another environment than .venv is yours, and is used as it is.
ifeq ($(VENV),.venv)
INSTALLED := .venv/installed
TEST_INSTALLED := .venv/installed-for-tests
endif

.PHONY: help run test studies regression regression-update calibrate docs site bench fuzz clean FORCE

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "make %-18s %s\n", $$1, $$2}' Makefile

run: $(INSTALLED) ## Set up .venv, and run the bigeye study
	$(BIN)/mse run configs/bigeye_tong2013.yaml

test: $(TEST_INSTALLED) ## Lint, check types and layers, build the site, run the tests and the regression
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	@$(MAKE) --no-print-directory site
	$(BIN)/python -m pytest -n 2
	@$(MAKE) --no-print-directory regression

studies: $(patsubst %,$(DONE)/%.done,$(filter-out $(SKIPPED),$(STUDIES))) ## Run the configs that changed, into results/
ifdef SKIPPED
	@echo "Skipped $(SKIPPED): there is no $(FAO_CATCHES). See docs/studies/$(SKIPPED).md, or set FAO_CATCHES=PATH."
endif

regression: $(INSTALLED) ## Compare every config's results with those in tests/regression/
	$(BIN)/python -m tools.regression

regression-update: $(INSTALLED) ## Renew tests/regression/, after a change that is meant
	$(BIN)/python -m tools.regression --update

calibrate: $(INSTALLED) ## Repeat the fits of the studies' calibrated inputs
	$(BIN)/python -m tools.calibrate

docs: studies $(TEST_INSTALLED) ## Renew the generated parts of docs/
	$(BIN)/python -m tools.docs

# Sphinx checks only the pages that it reads anew, and keeps those that were deleted. So each build starts from nothing.
site: $(TEST_INSTALLED) ## Build the manual as a searchable site, in build/site; a broken link fails
	rm -rf build/site
	$(BIN)/python -m sphinx --quiet --fail-on-warning --nitpicky docs build/site

bench: $(TEST_INSTALLED) ## Measure speed
	$(BIN)/python -m tools.bench

fuzz: $(TEST_INSTALLED) ## Fuzz the readers of tables, YAML, thresholds and Stock Synthesis reports
	$(BIN)/python -m tools.fuzz

clean: ## Remove caches, builds and the shipped studies' results; keep .venv
	rm -rf build dist .hypothesis .*_cache $(addprefix results/,$(STUDIES))
	find mse_cli tests tools -name __pycache__ -prune -exec rm -rf {} +

.venv/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "mse needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --editable .
	@touch $@

.venv/installed-for-tests: .venv/installed
	.venv/bin/python -m pip install --quiet --editable '.[test]'
	@touch $@

# Each run leaves a .d file that names the files that it read. Its output goes to a log, so that jobs do not mix.
$(DONE)/%.done: configs/%.yaml $(SOURCE) | $(INSTALLED)
	@mkdir -p $(DONE) && rm -f $@
	@echo "Running $< into results/$*; see $(DONE)/$*.log"
	@$(BIN)/mse run $< --out results/$* $(SETTINGS) > $(DONE)/$*.log 2>&1 || { cat $(DONE)/$*.log; exit 1; }
	@$(BIN)/python -m tools.make_dependencies $@ results/$*/run.json > $(DONE)/$*.d
	@touch $@

-include $(wildcard $(DONE)/*.d)

$(DONE)/$(FAO_STUDY).done: SETTINGS = --set "catches.file=$(FAO_CATCHES)"
$(DONE)/$(FAO_STUDY).done: $(DONE)/fao-path

# Rewritten only when FAO_CATCHES names another file.
$(DONE)/fao-path: FORCE
	@mkdir -p $(DONE)
	@echo "$(FAO_CATCHES)" | cmp -s - $@ || echo "$(FAO_CATCHES)" > $@
