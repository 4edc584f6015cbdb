PYTHON ?= python3
BIN := .venv/bin

.PHONY: book test lint lab clean

book: .venv/installed
	$(BIN)/jupyter-book build . --all --warningiserror --keep-going
	@echo "The book is built. Open _build/html/index.html in a browser."

test: lint book
	$(BIN)/pytest
	$(BIN)/pytest --nbval-lax --nbval-current-env chapters

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lab: .venv/installed
	$(BIN)/jupyter lab chapters

clean:
	rm -rf _build

.venv/installed: pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -r requirements.txt
	touch $@
