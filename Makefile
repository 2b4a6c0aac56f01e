PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --constraint requirements.lock

.PHONY: demo test check lock browser servers

demo: .venv/product
	$(BIN)/planner demo

# The kernels are compiled once, ahead, or each test process would compile them for itself.
test: .venv/tools browser servers
	$(BIN)/planner compile
	$(BIN)/pytest --numprocesses auto --dist worksteal

check: .venv/tools
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

lock: .venv/tools
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --extra dev --extra servers \
		--no-header --no-annotate pyproject.toml --output-file requirements.lock

# The browser tests use the system's Chromium, and Playwright's own where there is none.
browser: .venv/tools
	@command -v chromium >/dev/null || $(BIN)/playwright install chromium

servers: .venv/tools
	@$(BIN)/python -m tests.servers || $(INSTALL) --editable '.[servers]'

.venv/product: pyproject.toml requirements.lock
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable .
	touch $@

.venv/tools: .venv/product
	$(INSTALL) --editable '.[dev]'
	touch $@
