BIN := .venv/bin
# The Python that you name, or else the one that .venv has, or else python3.
PYTHON ?= $(if $(realpath $(BIN)/python),$(BIN)/python,python3)
JS := so3lib/_book/live/js
NOT_QUICK := so3lib/_book so3lib/figures so3lib/plots.py tests/_book tests/book tests/browser \
	tests/figures tests/test_plots.py tests/release

.PHONY: book lab quick test lint bench clean install install-dev

# Run the chapters, build the site, and print the page to open.
book: install
	$(BIN)/python -m so3lib book .

# Build what is missing, and open the notebooks.
# For example: make lab ARGS="--no-browser --port=8890"
lab: install
	$(BIN)/python -m so3lib lab . $(ARGS)

# The mathematics and the readers, without the tests that are marked slow.
quick: install-dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -q -m "not slow" $(NOT_QUICK:%=--ignore=%) $(ARGS)

# Everything. The tests build the book too; a `make book` after them runs no chapter again.
test: install-dev
	$(BIN)/python -m pytest $(ARGS)

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	@if [ -d $(JS)/node_modules ]; then npm run --prefix $(JS) lint; \
	else echo "The JavaScript was not linted: run 'npm ci --prefix $(JS)' first."; fi

# Measure speed and accuracy, and write book/benchmarks.json.
# To measure pyrecest too, first: .venv/bin/pip install -e ".[bench]"
bench: install-dev
	$(BIN)/python -m tests.benchmarks.run $(ARGS)

# This leaves notebooks/ alone, since it may hold your edits.
clean:
	rm -rf _build dist

install:
	@$(PYTHON) tools/install.py requirements.txt

install-dev:
	@$(PYTHON) tools/install.py requirements-dev.txt
