PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin

.PHONY: demo test lint test-python test-install

demo: .venv/demo-ready
	mkdir -p build
	$(BIN)/uniformchannel example | $(BIN)/uniformchannel pair - material lanes --plot build/demo.png
	@echo "The plot is in build/demo.png"

test: lint test-python test-install

lint: .venv/test-ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

test-python: .venv/test-ready
	$(BIN)/pytest -q -n 2

test-install: .venv/test-ready
	.ci/check-install $(BIN)/python

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

.venv/demo-ready: .venv/pyvenv.cfg pyproject.toml
	$(BIN)/pip install -q -e ".[plot]"
	touch $@

.venv/test-ready: .venv/pyvenv.cfg pyproject.toml
	$(BIN)/pip install -q -e ".[dev]"
	touch $@
