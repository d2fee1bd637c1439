PYTHON ?= python3
BIN := .venv/bin

.PHONY: lab test lint notebooks

lab: .venv/.installed  ## Open the first lesson in JupyterLab
	$(BIN)/vsn-explore lab $(ARGS)

test: .venv/.installed-test  ## Run the tests and the notebooks
	$(BIN)/python -m pytest --nbval $(ARGS)

lint: .venv/.installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

notebooks: .venv/.installed-test  ## Run the notebooks again and store their output
	$(BIN)/python tests/refresh_notebooks.py

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install -e .
	@touch $@

.venv/.installed-test: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install -e ".[test]"
	@touch $@ .venv/.installed
