"""`make pin RELEASE=commit`: keep what that commit stores and answers, in a folder of its name."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent


def pin(commit):
    def git(*arguments):
        return subprocess.run(
            ["git", *arguments], cwd=HERE.parent.parent, check=True, capture_output=True
        ).stdout

    folder = HERE / git("rev-parse", "--short=7", f"{commit}^{{commit}}").decode().strip()
    if folder.exists():
        sys.exit(f"{folder.name} is pinned already, and a release never changes.")
    with tempfile.TemporaryDirectory() as scratch:
        tree, made = Path(scratch, "tree"), Path(scratch, "made")
        tree.mkdir()
        subprocess.run(["tar", "-x"], input=git("archive", commit), cwd=tree, check=True)
        environment = {name: value for name, value in os.environ.items() if name != "DATABASE_URL"}
        subprocess.run(
            [sys.executable, HERE / "record.py", made],
            cwd=tree,
            env=environment | {"PYTHONPATH": str(tree)},
            check=True,
        )
        shutil.copytree(made, folder)
    print(f"Pinned in {folder.relative_to(HERE.parent.parent)}. Commit that folder.")


if __name__ == "__main__":
    pin(sys.argv[1])
