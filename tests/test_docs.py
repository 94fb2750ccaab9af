import doctest
import re
import subprocess

import pytest

from elicitation.registry import FILE_COMMANDS
from tests.papers import ROOT
from tests.server import CONCORD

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


@pytest.mark.parametrize("method", FILE_COMMANDS)
def test_each_command_reads_its_example_with_no_settings_or_data_folder(method, tmp_path):
    section = (ROOT / "docs/command-line.md").read_text(encoding="utf-8").partition(f"\n## {method}\n")[2]
    example = re.search(r"examples/[\w.-]+\w", section)[0]
    outcome = subprocess.run(
        [CONCORD, "analyze", method, ROOT / example],
        env={"HOME": str(tmp_path)},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert outcome.returncode == 0, outcome.stderr
    assert re.search(r"\d\.\d", outcome.stdout)
    assert not list(tmp_path.glob("**/secret-key"))
