# Each target first sets up .venv and compiles the engine, if that is not done yet.

PYTHON ?= python3
BIN := .venv/bin
# Python compiles the modules that are used, which are few, unless it is told to keep nothing.
PIP_FLAGS := $(if $(PYTHONDONTWRITEBYTECODE),,--no-compile)

.PHONY: install reproduce test lint bench clean

# Only the modules whose sources have changed are compiled.
install: .venv/installed
	$(BIN)/python setup.py --quiet build_ext --inplace
	$(BIN)/python -m compileall -q catalogue cli encoding engine generators model parsers plugins records report runner studies tablebench util

# For example: make reproduce STUDY=restoration SCALE=smoke
STUDY ?= compact-table
SCALE ?= quick
reproduce: install
	$(BIN)/tablebench reproduce $(STUDY) --scale $(SCALE)

# A file's tests share their cases, so they stay in one process.
test: install .venv/extra-test .venv/extra-cluster .venv/extra-peers .venv/minizinc/installed
	$(BIN)/python -m pytest -n auto --dist loadfile --no-loadscope-reorder $(ARGS)

lint: install .venv/extra-lint .venv/extra-cluster
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p tablebench -p benchmarks

# For example: make bench ARGS="--repeats 5 series/"
bench: install .venv/extra-peers
	$(BIN)/python -m benchmarks.engine $(ARGS)

clean:
	rm -rf .venv build dist *.egg-info
	find engine model parsers plugins -name '*.so' -delete

# The build tools stay in .venv, so that a change to one module compiles only that module.
.venv/tools: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet "setuptools>=77" "Cython>=3.2.5,<4"
	touch $@

.venv/built: .venv/tools
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@

.venv/installed: .venv/built
	$(BIN)/pip install --quiet $(PIP_FLAGS) --no-build-isolation --editable .
	touch $@

.venv/extra-%: .venv/tools
	$(BIN)/python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]["$*"], sep="\n")' > $@.txt
	$(BIN)/pip install --quiet $(PIP_FLAGS) --requirement $@.txt
	touch $@

# MiniZinc 2.10 as WebAssembly. Without npm, the tests that need it are skipped.
.venv/minizinc/installed: .venv/tools
	if command -v npm > /dev/null; then \
	    npm install --silent --no-audit --no-fund --no-package-lock --prefix $(@D) minizinc@4.5.1 && touch $@; \
	fi
