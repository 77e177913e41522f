# Each target does its own set-up.
PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/python -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

.PHONY: run test test-quick compiled lint lint-js benchmark

run: .venv/run.stamp
	$(BIN)/python app.py

test: compiled
	sh tests/install-tools.sh $(BIN)/python
	$(PYTEST)

# Without browsers, servers, fuzzers or long samples.
test-quick: compiled
	$(PYTEST) -m "not slow"

# Once, ahead of the many processes that the tests start.
compiled: .venv/dev.stamp
	$(BIN)/python -m compileall -q netout_core components
	$(BIN)/python -m netout_core.simulation.kernel

lint: .venv/dev.stamp lint-js
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

# biome.json lists the older scripts that both checks leave out. Any other script is checked.
lint-js: node_modules/.package-lock.json
	node_modules/.bin/biome check --error-on-warnings
	$(PYTHON) .ci/check_types.py

benchmark: .venv/dev.stamp
	sh tests/install-tools.sh $(BIN)/python
	$(BIN)/python -m benchmarks

.venv/run.stamp: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	touch $@

.venv/dev.stamp: .venv/run.stamp requirements-dev.txt
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	touch $@

node_modules/.package-lock.json: package.json package-lock.json
	@command -v npm >/dev/null || { echo "The JavaScript checks need Node.js, with npm." >&2; exit 1; }
	npm ci --no-audit --no-fund
