# Every target sets up what it needs: a virtual environment with the pinned versions.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint requirements.txt

.DEFAULT_GOAL := help
.PHONY: help install tables check report bench test accuracy lint fresh wheel-test clean

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-11s %s\n", $$1, $$2}' Makefile

install: $(VENV)/.product ## Put the `interp` command in .venv/bin

tables: install ## Recompute the paper's tables into results/
	$(BIN)/interp tables --out results

check: install ## Compare all 480 cells with the paper, and verify the stored references
	$(BIN)/interp check
	$(BIN)/interp reference --verify

report: install ## Write results/README.md with its figures and verdicts
	$(BIN)/interp report --out results --jobs 2

bench: $(VENV)/.development ## Time the library beside NumPy and SciPy
	$(BIN)/interp bench

test: $(VENV)/.development ## Run the tests
	$(BIN)/pytest --quiet --numprocesses 2

accuracy: $(VENV)/.development ## Try the promises of accuracy on many hard problems
	$(INSTALL) --editable '.[fast]'
	$(BIN)/python tests/hard_problems.py

lint: $(VENV)/.development ## Run ruff, mypy and import-linter
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

fresh: install ## Fail if results/ is not what the code now produces
	bash .ci/fresh-results $(BIN)

wheel-test: $(VENV)/.development ## Check the source distribution, and try its wheel in an empty folder
	bash .ci/try-wheel $(BIN)

clean: ## Remove the environment and the caches
	rm -rf $(VENV) build dist *.egg-info .hypothesis .mypy_cache .pytest_cache .ruff_cache
	find . -name __pycache__ -prune -exec rm -rf {} +

$(VENV)/.product: pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: set PYTHON")'
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable .
	@touch $@

$(VENV)/.development: $(VENV)/.product
	$(INSTALL) --editable '.[test,lint]'
	@touch $@
