import json
from dataclasses import dataclass

import pytest

from elicitation.config.cli import main


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    @property
    def refusal(self):
        assert (self.status, self.out) == (2, "")
        return self.err


@pytest.fixture
def analyze(tmp_path, capsys):
    """Run `concord analyze` on a file with the given content."""

    def run(method, content, *options):
        path = tmp_path / "input"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        status = main(["analyze", method, str(path), *options])
        return Outcome(status, *capsys.readouterr())

    return run
