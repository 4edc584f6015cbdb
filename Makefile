PYTHON ?= python3
BIN := .venv/bin

# The work is shared out by process, and NumPy's own threads would only get in the way.
book test quick pdf: export OMP_NUM_THREADS ?= 1

.PHONY: book test quick lint job lab edit serve pdf data clean

book: .venv/installed
	$(BIN)/jupyter-book build . --all --warningiserror --keep-going
	@echo "The book is built. Read it with: make serve"

test: lint book
	$(BIN)/pytest -n 2 --dist worksteal $(TESTS)
	$(BIN)/pytest -n 2 --dist loadscope --nbval-lax --nbval-current-env chapters \
		--nbval-cell-timeout 3600 --nbval-kernel-startup-timeout 3600

quick: lint
	$(BIN)/pytest -n 2 --dist worksteal --package -m "not slow" -q

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

job: .venv/installed
	$(BIN)/python .ci/job.py package

lab: .venv/installed
	$(BIN)/assign notebooks book
	$(BIN)/jupyter lab book/00-contents.ipynb

edit: .venv/installed
	$(BIN)/jupyter lab chapters

serve: .venv/installed
	$(BIN)/python -m http.server --bind 127.0.0.1 --directory _build/html

pdf: .venv/installed
	$(BIN)/python tools/pdf.py

data: .venv/installed
	$(BIN)/assign data wpi
	$(BIN)/assign data snsf

clean:
	rm -rf _build

.venv/installed: pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -r requirements.txt
	touch $@
