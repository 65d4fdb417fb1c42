PYTHON ?= python3
RUNNABLE := .venv/.runnable
INSTALLED := .venv/.installed
PIP := .venv/bin/python -m pip install -q --disable-pip-version-check -c constraints.txt

.PHONY: run test quick lowest lint install

run: $(RUNNABLE)
	@.venv/bin/fecc run $(CONFIG)

test: $(INSTALLED)
	.venv/bin/pytest -q --numprocesses auto --maxprocesses 8

quick: $(INSTALLED)
	.venv/bin/pytest -q --numprocesses auto --maxprocesses 8 -m 'not slow'

# The quick tests, with each dependency at the lowest version that pyproject.toml allows.
# Slurm's plugin is left out, since it needs newer ones.
lowest:
	$(PYTHON) -m venv --clear .venv-lowest
	sed -n '/^dependencies/,/^]/s/ *"\(.*\)>=\(.*\)",/\1==\2/p' pyproject.toml > .venv-lowest/lowest.txt
	.venv-lowest/bin/python -m pip install -q --disable-pip-version-check -c .venv-lowest/lowest.txt -e '.[test]'
	.venv-lowest/bin/pytest -q --numprocesses auto --maxprocesses 8 -m 'not slow'

lint: $(INSTALLED)
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports --no-cache
	.venv/bin/snakefmt --check Snakefile workflow examples

install: $(INSTALLED)

$(RUNNABLE): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("fecc needs Python 3.11+. Use make PYTHON=...")'
	@echo "Installing into .venv; this takes a minute or two."
	@$(PYTHON) -m venv .venv
	@$(PIP) -e .
	@.venv/bin/python -m compileall -q fecc
	@touch $@

$(INSTALLED): $(RUNNABLE)
	@echo "Installing the test tools."
	@$(PIP) -e '.[test,slurm]'
	@touch $@
