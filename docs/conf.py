"""Sphinx builds the manual: `sphinx-build docs build/manual`."""

import sys
import tomllib
from pathlib import Path

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE))

project = "msadh"
author = "The msadh maintainers"
release = tomllib.loads((HERE.parent / "pyproject.toml").read_text("utf-8"))["project"]["version"]

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "command_pages"]
html_theme_options = {"page_width": "1100px"}
html_show_copyright = False

# The pages link to each other's headings, so that they also read well as plain Markdown.
myst_heading_anchors = 4
default_role = "literal"
napoleon_use_ivar = True
autodoc_member_order = "bysource"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented"
