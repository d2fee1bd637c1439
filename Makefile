PYTHON ?= python3
BIN := .venv/bin
WORKERS ?= logical

# The tests start about a hundred Python processes, which are quicker if they share their bytecode.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: lab test lint docs notebooks

lab: .venv/.installed  ## Open the first lesson in JupyterLab
	$(BIN)/vsn-explore lab $(ARGS)

# The kernels are compiled first, so that no test spends its time limit on that.
# A notebook's cells must run in order on one worker, which is what --dist loadfile ensures.
test: .venv/.installed-test  ## Run the tests and the notebooks, on up to four cores
	$(BIN)/vsn-explore compile
	$(BIN)/python -m pytest --nbval -n $(WORKERS) --maxprocesses 4 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: .venv/.installed-test  ## Check the style and the types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	DENO_NO_UPDATE_CHECK=1 $(BIN)/deno lint
	DENO_NO_UPDATE_CHECK=1 $(BIN)/deno fmt --check

docs: .venv/.installed-test  ## Build the manual, the lessons and the API reference into build/html
	$(BIN)/python -m sphinx --quiet --fresh-env --fail-on-warning --conf-dir docs --doctree-dir build/doctrees . build/html

notebooks: .venv/.installed-test  ## Run the notebooks again and store their output
	$(BIN)/python tests/refresh_notebooks.py

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install -e .
	@touch $@

.venv/.installed-test: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install -e ".[test,docs]"
	@touch $@ .venv/.installed
