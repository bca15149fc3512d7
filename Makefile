PYTHON ?= python3
VENV ?= .venv
OUT ?= results/usa
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: run world explore test quick orders slurm lint bench bench-full precision agreement whole consistency cohorts

run: $(VENV)/.installed
	$(BIN)/alzsim run model_specifications/forecast.yaml --out $(OUT)

world: $(VENV)/.installed
	$(BIN)/alzsim run model_specifications/forecast.yaml --location World --out results/world

explore: $(VENV)/.explore-installed
	$(BIN)/alzsim explore

test: $(VENV)/.dev-installed
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder

quick: $(VENV)/.dev-installed
	$(BIN)/pytest -n 2 --dist loadfile -m "not slow"

# Each file before and after every other, since `make test` deals them to its workers by chance.
orders: $(VENV)/.dev-installed
	$(BIN)/pytest -q & $(BIN)/pytest -q --backwards; backwards=$$?; wait $$! && exit $$backwards

lint: $(VENV)/.dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict src

slurm: $(VENV)/.dev-installed
	bash tests/runner/clusters/with_slurm.sh $(BIN)/pytest tests/runner/clusters/test_on_slurm.py

bench: $(VENV)/.dev-installed
	$(BIN)/python -m benchmarks.speed

bench-full: $(VENV)/.dev-installed
	$(BIN)/python -m benchmarks.speed --full

precision: $(VENV)/.dev-installed
	$(BIN)/python -m benchmarks.precision

agreement: $(VENV)/.dev-installed
	$(BIN)/python -m benchmarks.agreement

whole: $(VENV)/.dev-installed
	$(BIN)/python -m benchmarks.whole_population

consistency: $(VENV)/.dev-installed
	$(BIN)/python -m benchmarks.consistency

cohorts: $(VENV)/.dev-installed
	$(BIN)/python -m benchmarks.cohorts

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "This needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into $(VENV). The first time, this takes a minute or two."
	$(INSTALL) -e .
	@touch $@

$(VENV)/.explore-installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e '.[explore]'
	@touch $@ $(VENV)/.installed

$(VENV)/.dev-installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e '.[dev]'
	@touch $@ $(VENV)/.installed $(VENV)/.explore-installed
