# Needs only Python 3.11 or later, and make. Choose another interpreter with PYTHON=python3.12.
PYTHON ?= python3
RUN := .venv/bin/python
INSTALL := $(RUN) -m pip install --quiet --constraint constraints.txt
NEW_ENOUGH := 'import sys; sys.exit("windlib needs Python 3.11 or later" if sys.version_info < (3, 11) else 0)'

.PHONY: reproduce test lab refresh lint bench site always

reproduce: .venv/test.ready
	$(RUN) -m windlib reproduce

test: .venv/test.ready
	$(RUN) -m pytest -n auto --maxprocesses 4

lab: .venv/lab.ready
	$(RUN) -m windlib lab

refresh: .venv/test.ready
	$(RUN) -m windlib.commands.refresh $(ONLY)

lint: .venv/lint.ready
	$(RUN) -m ruff check .
	$(RUN) -m ruff format --check .
	$(RUN) -m mypy

bench: .venv/test.ready
	$(RUN) benchmarks/run.py

site: .venv/site.ready
	$(RUN) -m sphinx --quiet --fail-on-warning --fresh-env --conf-dir docs --doctree-dir build/doctrees . build/site
	@echo "Open build/site/index.html"

# A .venv that is there is used, and never erased. The stamp holds the name of this folder, so a
# copied or renamed one installs again.
.venv/made: always
	@test -n "$$(ls -A .venv 2>/dev/null)" || { $(PYTHON) -c $(NEW_ENOUGH) && $(PYTHON) -m venv .venv; }
	@$(RUN) -c $(NEW_ENOUGH) || { echo "Cannot use $(RUN). Move .venv away, and make builds a new one." >&2; exit 1; }
	@test "$$(cat $@ 2>/dev/null)" = "$$(pwd -P)" || pwd -P >$@

# One stamp for each group of optional dependencies in pyproject.toml. uv makes a .venv with no pip.
.venv/%.ready: pyproject.toml constraints.txt hatch_build.py .venv/made
	@$(RUN) -m pip --version >/dev/null 2>&1 || $(RUN) -m ensurepip >/dev/null || \
	{ echo "Cannot add pip to .venv. On Debian or Ubuntu, install python3-venv." >&2; exit 1; }
	@echo "Installing the pinned packages into .venv ($*)"
	$(INSTALL) --editable ".[$*]"
	@touch $@
