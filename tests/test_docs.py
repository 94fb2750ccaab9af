import doctest
import re

import pytest

from tests.papers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_library_examples_print_what_they_show():
    outcome = doctest.testfile(str(ROOT / "docs/library.md"), module_relative=False, encoding="utf-8")
    assert outcome.attempted > 0
    assert outcome.failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_named_examples_exist(page):
    text = page.read_text(encoding="utf-8")
    targets = [page.parent / target for target in re.findall(r"\]\(([\w./-]+)(?:#[\w-]+)?\)", text)]
    targets += [ROOT / name for name in re.findall(r"examples/[\w.-]+\w", text)]
    assert [target for target in targets if not target.exists()] == []
