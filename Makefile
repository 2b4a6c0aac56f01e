PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test check lock

demo: .venv/installed
	$(BIN)/planner demo

# The kernels are compiled once, ahead, or each test process would compile them for itself.
test: .venv/installed browser
	$(BIN)/planner compile
	$(BIN)/pytest --numprocesses auto --dist worksteal

check: .venv/installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/installed: pyproject.toml requirements.lock
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint requirements.lock --editable '.[dev]'
	touch $@

# The browser tests use the system's Chromium, and Playwright's own where there is none.
.PHONY: browser
browser: .venv/installed
	@command -v chromium >/dev/null || $(BIN)/playwright install chromium

lock: .venv/installed
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --extra dev \
		--no-header --no-annotate pyproject.toml --output-file requirements.lock
