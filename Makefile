# Every target sets up what it needs: a virtual environment with the pinned versions.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint requirements.txt
CORE := $(wildcard interp/_core/*.[ch]pp interp/_core/*/*.hpp)

.DEFAULT_GOAL := help
.PHONY: help install tables check report bench test quick accuracy lowest lint sanitize fresh wheel-test clean

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-11s %s\n", $$1, $$2}' Makefile

install: $(VENV)/.product ## Put the `interp` command in .venv/bin, and build the core
	@$(BIN)/python -m compileall -q interp experiments # as pip does, unless it installs a checkout
	@$(BIN)/python -c 'import interp._core.twins' 2>/dev/null || echo >&2 \
		"The compiled core is missing: the results are the same, but slower." \
		"It needs a C++17 compiler and Python's headers." \
		"'$(BIN)/pip install -v -e .' builds it again, and shows why that fails."

tables: install ## Recompute the paper's tables into results/
	$(BIN)/interp tables --out results

check: install ## Compare all 480 cells with the paper, and verify the stored references
	$(BIN)/interp check
	$(BIN)/interp reference --verify

report: install ## Write results/README.md with its figures and verdicts
	$(BIN)/interp report --out results --jobs 2

bench: install $(VENV)/.development ## Time the library beside NumPy and SciPy
	$(BIN)/interp bench

test: install $(VENV)/.development ## Run the tests
	$(BIN)/pytest --quiet --numprocesses 2

quick: install $(VENV)/.development ## Run all but the slow tests
	$(BIN)/pytest --quiet --numprocesses 2 -m 'not slow'

accuracy: $(VENV)/.development ## Try the promises of accuracy on many hard problems
	$(BIN)/python tests/hard_problems.py

lowest: $(VENV)/.product ## Run the tests on the lowest versions that pyproject.toml allows
	$(BIN)/python -m pip install --quiet uv
	$(PYTHON) -m venv $(VENV)-lowest
	$(BIN)/uv pip install --quiet --python $(VENV)-lowest --resolution lowest-direct --editable '.[test]'
	$(VENV)-lowest/bin/pytest --quiet --numprocesses 2

lint: $(VENV)/.development ## Run ruff, mypy, import-linter, clang-format and the compilers' warnings
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/clang-format --dry-run --Werror $(CORE)
	bash .ci/warnings $(BIN)

sanitize: $(VENV)/.development ## Run the core's tests under AddressSanitizer and UBSan
	bash .ci/sanitize $(BIN)

fresh: install ## Fail if results/ is not what the code now produces
	bash .ci/fresh-results $(BIN)

wheel-test: $(VENV)/.development ## Check the source distribution, and try its wheel in an empty folder
	bash .ci/try-wheel $(BIN)

clean: ## Remove the environment and the caches
	rm -rf $(VENV) $(VENV)-lowest build dist *.egg-info .hypothesis .mypy_cache .pytest_cache .ruff_cache interp/_core/*.so
	find . -name __pycache__ -prune -exec rm -rf {} +

$(VENV)/.product: pyproject.toml requirements.txt setup.py $(CORE)
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: set PYTHON")'
	$(PYTHON) -m venv $(VENV)
	@echo "Installing the dependencies and building the compiled core, which takes about a minute"
	$(INSTALL) --editable .
	@touch $@

# By name, pip takes the package that is installed, and does not build the core again.
$(VENV)/.development: $(VENV)/.product
	$(INSTALL) 'interp-stability[test,lint]'
	@touch $@
