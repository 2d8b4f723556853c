"""Sphinx's settings for `make site`. The pages are plain Markdown, so that GitHub shows them too."""

import re

from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx

from mse_cli.version import VERSION

project = "mse"
release = VERSION
html_title = f"mse {VERSION} manual"
html_theme = "furo"
html_show_copyright = False
html_copy_source = False

extensions = ["myst_parser"]
myst_heading_anchors = 6  # headings get the anchors that GitHub gives them
smartquotes = False  # it would turn the "--" of an option into a dash


def add_navigation(app: Sphinx, page: str, source: list[str]) -> None:
    """Make the sidebar from index.md: a group for each section, with the pages that start its table's rows."""
    if page == "index":
        for section in source[0].split("\n## ")[1:]:
            caption = section.partition("\n")[0]
            rows = re.findall(r"^\| \[(.+?)\]\((\S+)\.md\)", section, re.MULTILINE)
            entries = "".join(f"{title} <{name}>\n" for title, name in rows)
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}```\n"


def setup(app: Sphinx) -> None:
    app.add_lexer("csv", TextLexer)
    app.connect("source-read", add_navigation)
