# Needs Python 3.11 or later. Choose one with `make PYTHON=python3.12`, and a port with `make demo PORT=8080`.
PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin

# The tests start hundreds of processes, and each would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo run quick test lint clients

demo: .venv/installed
	@exec $(BIN)/python manage.py serve --demo --port $(PORT)

run: .venv/installed
	@exec $(BIN)/python manage.py serve --port $(PORT)

quick: .venv/installed-dev
	$(BIN)/python -m pytest --numprocesses auto -m "not slow"

# More processes than cores pays, since many tests wait for a server.
test: .venv/installed-dev
	$(BIN)/python -m pytest --numprocesses 4 --dist loadfile --no-loadscope-reorder

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	@home=$$(mktemp -d) && trap 'rm -r "$$home"' EXIT && \
		VOMES_HOME=$$home DATABASE_URL= $(BIN)/python manage.py makemigrations --check --dry-run

# DIRAC and a Rucio script, in an environment of their own. Their tests skip without it.
clients: .venv/clients/installed

.venv/clients/installed: tests/clients/clients.txt tests/clients/libraries.txt | $(BIN)/pip
	$(BIN)/python -m venv --clear $(@D)
	$(@D)/bin/pip install --quiet --disable-pip-version-check --no-compile --requirement tests/clients/libraries.txt
	$(@D)/bin/pip install --quiet --disable-pip-version-check --no-compile --no-deps --requirement $<
	@touch $@

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("VOMES needs Python 3.11 or later.")'
	$(PYTHON) -m venv .venv

.venv/installed: requirements.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --requirement requirements.txt
	@touch $@

.venv/installed-dev: requirements.txt requirements-dev.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --no-compile --requirement requirements-dev.txt
	@touch $@ .venv/installed
