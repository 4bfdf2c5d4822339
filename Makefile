# `make serve` and `make test` need only Python 3.11 or later.
PYTHON ?= python3
PORT ?= 8001
BIN := .venv/bin
unexport PYTHONDONTWRITEBYTECODE

.PHONY: serve test lint

serve: .venv/installed
	$(BIN)/frictiondb build
	$(BIN)/frictiondb serve --port $(PORT)

test: .venv/installed-dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --dist worksteal

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

# Most of what the test tools bring is never imported, and compiling it all would take a minute.
.venv/installed-dev: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-compile --constraint constraints.txt --editable '.[dev]'
	touch .venv/installed $@
