PYTHON ?= python3
BIN := .venv/bin

.PHONY: install demo test test-system lint bench faults lock

install: .venv/.ok

.venv/.ok: requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "fundops needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q --disable-pip-version-check uv
	$(BIN)/uv pip install -q -p .venv --compile-bytecode -r requirements.lock -e .
	$(BIN)/python -m compileall -q include plugins
	@touch $@

demo: install
	$(BIN)/fundops demo

test: install
	$(BIN)/pytest -q -n auto --dist worksteal

# Airflow's scheduler, a browser, a cluster. A test whose service or browser is not there is skipped.
test-system: install
	$(BIN)/pytest -q -rs -m system tests/system

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: install
	$(BIN)/uv pip install -q -p .venv -r benchmarks/requirements.txt
	$(BIN)/python -m benchmarks $(BENCH)

faults: install
	$(BIN)/python -m tests.simulation $(FAULTS)

lock: install
	$(BIN)/uv pip compile -q pyproject.toml --all-extras --universal --python-version 3.11 --no-header --no-annotate -o requirements.lock
