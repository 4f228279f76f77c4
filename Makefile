# Each target sets up what it needs in .venv. ARGS goes to the program that it runs.

VENV ?= .venv
RUN := . $(VENV)/bin/activate &&
WARM := $(RUN) python binder/warm.py
NEW_ENOUGH := -c 'import sys; sys.exit(sys.version_info < (3, 11))'
PYTHON ?= $(shell for python in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$python $(NEW_ENOUGH) 2>/dev/null && echo $$python && break; done)

# Notebooks run in their own folder, where a relative path would point elsewhere.
ifdef DORA_NB_DATA
override DORA_NB_DATA := $(shell cd "$(DORA_NB_DATA)" 2>/dev/null && pwd || echo "$(DORA_NB_DATA)")
export DORA_NB_DATA
endif

.PHONY: help lab test bench lint notebooks

help:
	@echo "make lab        open the tour in JupyterLab"
	@echo "make test       run the tests, the notebooks and the examples in the docs"
	@echo "make bench      run the benchmarks (ARGS=--help lists them)"
	@echo "make lint       run ruff, import-linter and mypy"
	@echo "make notebooks  run the notebooks again and store their outputs"

lab: $(VENV)/.lab
	$(WARM)
	$(RUN) jupyter lab --LabApp.default_url=/lab/tree/notebooks/1-tour.ipynb \
		$(if $(filter 0,$(shell id -u)),--allow-root) $(ARGS)

# The browser's tests mostly wait, so three workers fill two cores.
test: $(VENV)/.dev
	$(WARM)
	$(RUN) pytest --numprocesses=3 --dist=loadgroup --no-loadscope-reorder $(ARGS)

bench: $(VENV)/.dev
	$(RUN) python -m benchmarks $(ARGS)

lint: $(VENV)/.dev
	$(RUN) ruff check
	$(RUN) ruff format --check
	$(RUN) lint-imports
	$(RUN) mypy

notebooks: $(VENV)/.dev
	$(WARM)
	$(RUN) python -m tests.notebooks.refresh $(ARGS)

$(VENV)/bin/pip:
	@test -n "$(PYTHON)" || { echo "Python 3.11 or later is needed: install it, or set PYTHON."; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.lab $(VENV)/.dev: $(VENV)/.%: pyproject.toml | $(VENV)/bin/pip
	$(RUN) python -m pip install --editable ".[$*]"
	touch $@
