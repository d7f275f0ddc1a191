PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint docs wheel bench clean

demo: .venv/.installed
	$(BIN)/ucp-opt solve examples/antidepressants.yaml

test: .venv/.installed-dev
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest -q -n auto

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Builds the manual and the API reference in site/. A broken link or docstring is an error.
docs: .venv/.installed-dev
	rm -rf build/manual
	mkdir -p build/manual
	cp -R README.md CONTRIBUTING.md LICENSE docs examples formulations build/manual
	$(BIN)/python -m mkdocs build --strict

# Builds the wheel, and runs it from another folder in an environment that has nothing else.
wheel: .venv/.installed-dev
	rm -rf dist
	$(BIN)/python -m build --wheel
	PYTHON=$(PYTHON) bash .ci/try-install dist/*.whl

# Only its Bayesian networks are wanted from pgmpy, whose dependencies run to gigabytes.
bench: .venv/.installed-dev
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps pgmpy==0.1.26
	OMP_NUM_THREADS=1 $(BIN)/python -m benchmarks $(ONLY)

clean:
	rm -rf .venv build dist site .hypothesis .mypy_cache .pytest_cache .ruff_cache

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/.installed-dev: .venv/.installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@
