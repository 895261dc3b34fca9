"""The HTML book. The source folder is the repository, and the README is the front page."""

import shutil
from pathlib import Path

from windlib import __version__

project = html_title = "windlib"
release = __version__
copyright = "2026 The windlib developers"

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx-mathjax-offline"]
root_doc = "README"
include_patterns = ["README*.md", "notebooks/*.ipynb", "docs/*.md", "data/README.md"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"  # the committed outputs, which nbval checks
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give units and shapes, which say more

html_theme = "furo"
html_static_path = ["_static"]
html_css_files = ["book.css"]
html_copy_source = html_show_sphinx = False
html_show_search_summary = False  # browsers cannot fetch the excerpts from a file:// address

NAVIGATION = """
```{toctree}
:hidden:
:glob:
:caption: Notebooks

notebooks/*
```

```{toctree}
:hidden:
:caption: Manual

README.zh
docs/install
docs/claims
docs/departures
docs/own-data
docs/files
docs/outside-data
docs/glossary
docs/api
docs/benchmarks
docs/adding-a-paper
docs/development
data/README
```
"""


def add_navigation(app, name, source):
    if name == root_doc:
        source[0] += NAVIGATION


def add_index(app, error):
    if error is None:
        shutil.copyfile(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.connect("source-read", add_navigation)
    app.connect("build-finished", add_index)
