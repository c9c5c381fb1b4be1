"""The pages of doc/cookbook quote their decks truly."""

import re

import pytest

from harness import ROOT

PAGES = [path for path in sorted(ROOT.glob("doc/cookbook/*.md")) if path.stem != "README"]


def statements(text):
    lines = (" ".join(line.split("#")[0].split()) for line in text.splitlines())
    return {line for line in lines if line.startswith(("set ", "subsection "))}


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
def test_page_quotes_lines_that_its_deck_has(path):
    page = path.read_text()
    deck = ROOT / re.search(r"\]\(\.\./\.\./(prm/\S+\.prm)\)", page)[1]
    quoted = statements("".join(re.findall(r"```(.*?)```", page, re.DOTALL)))
    assert quoted and quoted <= statements(deck.read_text())
