PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
UV := $(or $(shell command -v uv 2>/dev/null),.uv/bin/uv)

# Tests start many processes, which need their bytecode, and glibc should reuse the memory of arrays.
TEST_ENV := OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= \
	MALLOC_MMAP_THRESHOLD_=33554432 MALLOC_TRIM_THRESHOLD_=268435456
PARALLEL := -n 2 --dist loadgroup --no-loadscope-reorder --durations 5

.PHONY: run install test test-slow test-wheel lint lock benchmark calibrate wheel

# make run DATA=my/sac/folder ARGS="--port 8000"
run: install
	$(BIN)/noisescope serve $(DATA) $(ARGS)

install: $(VENV)/.installed

test: install
	$(TEST_ENV) $(BIN)/pytest $(PARALLEL) -m "not slow" $(ARGS)

test-slow: install
	$(TEST_ENV) $(BIN)/pytest $(PARALLEL) -m slow $(ARGS)

# All tests on a wheel, installed with no lock and run outside the checkout. RESOLUTION=lowest-direct tries
# the lower bounds.
RESOLUTION ?= highest
test-wheel: | $(UV)
	set -e; scratch=$$(mktemp -d); trap 'rm -rf "$$scratch"' EXIT; \
	$(UV) build --quiet --python $(PYTHON) --out-dir "$$scratch"; \
	$(UV) venv --quiet --python $(PYTHON) "$$scratch/venv"; \
	$(UV) pip compile --quiet --python $(PYTHON) --resolution $(RESOLUTION) pyproject.toml -o "$$scratch/versions"; \
	$(UV) pip install --quiet --python "$$scratch/venv" --compile-bytecode --constraint "$$scratch/versions" \
		"$$scratch"/*.whl --group dev; \
	cd "$$scratch"; $(TEST_ENV) venv/bin/pytest $(PARALLEL) "$(CURDIR)/tests" $(ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright --pythonpath $(BIN)/python
	$(BIN)/hadolint Dockerfile

# Keeps the versions already pinned; ARGS=--upgrade moves them.
lock: | $(UV)
	$(UV) pip compile --quiet --universal --generate-hashes --python-version 3.11 \
		--custom-compile-command "make lock" pyproject.toml --group dev -o requirements.lock $(ARGS)

wheel: | $(UV)
	$(UV) build --wheel

benchmark: install
	UV=$(abspath $(UV)) $(BIN)/python benchmarks/migration.py
	$(BIN)/python benchmarks/scatterer.py
	$(BIN)/python benchmarks/beams.py
	$(BIN)/python benchmarks/coda.py
	$(BIN)/python benchmarks/importing.py
	UV=$(abspath $(UV)) $(BIN)/python benchmarks/correlate.py
	$(BIN)/python benchmarks/first_load.py
	$(BIN)/python benchmarks/slider.py
	$(BIN)/python benchmarks/load.py

calibrate: install
	set -e; for script in benchmarks/calibrate_*.py; do OPENBLAS_NUM_THREADS=1 $(BIN)/python $$script; done

# Bytecode is compiled here because it more than halves the first start.
$(VENV)/.installed: pyproject.toml requirements.lock | $(UV)
	$(UV) venv --quiet --allow-existing --python $(PYTHON) $(VENV)
	$(UV) pip install --quiet --python $(BIN)/python --compile-bytecode --require-hashes -r requirements.lock
	$(UV) pip install --quiet --python $(BIN)/python --no-deps --editable .
	touch $@

.uv/bin/uv:
	python3 -m venv .uv
	.uv/bin/pip install --quiet uv
