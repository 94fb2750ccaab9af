PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: run test lint bench calibrate messages lock pin

run: .venv/.run
	$(BIN)/concord serve --demo $(ARGS)

# One process more than two cores, since browser tests spend much of their time waiting.
test: .venv/.dev
	OMP_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= $(BIN)/pytest --numprocesses 3 --dist worksteal $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings

bench: .venv/.dev
	OMP_NUM_THREADS=1 $(BIN)/python -m benchmarks $(ARGS)

calibrate: .venv/.dev
	OMP_NUM_THREADS=1 $(BIN)/python -m benchmarks.claims $(ARGS)

messages: .venv/.dev
	$(BIN)/python -m tests.catalogues

pin: .venv/.dev
	$(BIN)/python tests/releases/pin.py $(RELEASE)

lock: .venv/.dev
	$(BIN)/uv pip compile --quiet --universal --all-extras --python-version 3.11 --no-annotate \
		--custom-compile-command "make lock" --output-file constraints.txt $(ARGS) pyproject.toml

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Concord needs Python 3.11 or later. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Concord into .venv. The first time takes a minute or two."
	$(INSTALL) .
	@touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Concord and its test tools into .venv."
	$(INSTALL) '.[dev]'
	@touch $@ .venv/.run
