"""The HTML book. The source folder is the repository, and the README is the front page."""

import re
import shutil
from pathlib import Path

from myst_parser.mdit_to_docutils.base import default_slugify

from windlib import __version__
from windlib._paths import find_notebooks
from windlib.commands.launcher import import_matplotlib
from windlib.ledger.entries import load_claims

import_matplotlib()  # before autodoc does, with the user's settings

project = html_title = "windlib"
release = __version__
copyright = "2026 The windlib developers"

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx-mathjax-offline"]
root_doc = "README"
include_patterns = ["README*.md", "docs/*.md", "data/README.md", "figures/README.md"]
include_patterns += [f"notebooks/{path.name}" for path in find_notebooks()]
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

PAPERS = {"07", *(claim.notebook for claim in load_claims())}
RESULTS = "docs/findings docs/findings.zh figures/README docs/claims docs/departures"
MANUAL = """README.zh docs/install docs/explore docs/own-data docs/files docs/outside-data
    docs/glossary docs/api docs/benchmarks docs/adding-a-paper docs/development data/README"""


def navigation():
    groups = {"Start": [], "The papers": [], "Your data": [], "Our studies": []}
    named = {"00": "Start", "08": "Your data", "09": "Your data"}
    named |= dict.fromkeys(PAPERS, "The papers")
    for path in find_notebooks():
        groups[named.get(path.name[:2], "Our studies")].append(f"notebooks/{path.stem}")
    groups |= {"Results": RESULTS.split(), "Manual": MANUAL.split()}
    tree = "\n```{{toctree}}\n:hidden:\n:caption: {}\n\n{}\n```\n"
    return "".join(tree.format(caption, "\n".join(pages)) for caption, pages in groups.items())


def adapt(app, name, source):
    """The pages link to a notebook's section by JupyterLab's anchor, which is not the book's."""
    anchor = re.compile(r"(?<=\.ipynb#)[^\s)]+")
    source[0] = anchor.sub(lambda found: default_slugify(found[0]), source[0])
    if name == root_doc:
        source[0] += navigation()


def add_index(app, error):
    if error is None:
        shutil.copyfile(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.connect("source-read", adapt)
    app.connect("build-finished", add_index)
