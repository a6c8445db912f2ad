# Each target first sets up .venv and compiles the engine, if that is not done yet.

PYTHON ?= python3
BIN := .venv/bin
# Python compiles the modules that are used, which are few, unless it is told to keep nothing.
PIP_FLAGS := $(if $(PYTHONDONTWRITEBYTECODE),,--no-compile)

# A file's tests share their cases, so they stay in one process.
PYTEST := $(BIN)/python -m pytest -n auto --dist loadfile --no-loadscope-reorder
FOLDERS := catalogue cli encoding engine generators model parsers plugins records report runner \
    studies tablebench util

# Installs a list of requirements from pyproject.toml, given by its keys.
define install_listed
@$(BIN)/python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))$(1), sep="\n")' > $@.txt
@$(BIN)/python -m pip install --quiet $(PIP_FLAGS) --requirement $@.txt
endef

.PHONY: install reproduce check test lint run-lint run-quick-tests public-files bench clean

# Only the modules whose sources have changed are compiled.
install: .venv/installed
	@$(BIN)/python setup.py --quiet build_ext --inplace
	@$(BIN)/python -m compileall -q $(FOLDERS)

# For example: make reproduce STUDY=restoration SCALE=smoke
STUDY ?= compact-table
SCALE ?= quick
reproduce: install
	$(BIN)/tablebench reproduce $(STUDY) --scale $(SCALE)

# Lint and the quick tests, side by side.
check: install .venv/extra-test .venv/extra-lint
	@$(MAKE) --no-print-directory --jobs 2 --output-sync --keep-going run-lint run-quick-tests

test: install $(addprefix .venv/extra-,test browser cluster peers) .venv/minizinc/installed
	$(PYTEST) $(ARGS)

lint: install .venv/extra-lint
	@$(MAKE) --no-print-directory run-lint

run-lint:
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p tablebench -p benchmarks

run-quick-tests:
	$(PYTEST) --quiet -m "not slow" $(ARGS)

# Downloads the public instances that some tests read, and has Gecode solve them.
public-files: install .venv/extra-peers
	$(BIN)/python -m tests.public_files

# For example: make bench ARGS="--repeats 5 series/"
bench: install .venv/extra-peers
	$(BIN)/python -m benchmarks.engine $(ARGS)

clean:
	rm -rf .venv build dist *.egg-info
	find $(FOLDERS) -name '*.so' -delete

# The build tools stay in .venv, so that a change to one module compiles only that module.
.venv/tools: pyproject.toml
	@echo "Setting up .venv"
	@$(PYTHON) -m venv .venv
	$(call install_listed,["build-system"]["requires"])
	@touch $@

.venv/built: .venv/tools
	@$(BIN)/python setup.py --quiet build_ext --inplace
	@touch $@

.venv/installed: .venv/built
	@echo "Installing tablebench and its dependencies"
	@$(BIN)/python -m pip install $(PIP_FLAGS) --no-build-isolation --editable . > $@.log 2>&1 \
	    || { cat $@.log; exit 1; }
	@touch $@

.venv/extra-%: .venv/tools
	@echo "Installing the extra '$*'"
	$(call install_listed,["project"]["optional-dependencies"]["$*"])
	@touch $@

# MiniZinc 2.10 as WebAssembly. Without npm, the tests that need it are skipped.
.venv/minizinc/installed: .venv/tools
	if command -v npm > /dev/null; then \
	    npm install --silent --no-audit --no-fund --no-package-lock --prefix $(@D) minizinc@4.5.1 && touch $@; \
	fi
