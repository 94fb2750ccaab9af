"""`make bench`: each piece of work beside its baseline. Name parts to run only those."""

import os
import platform
import sys

from benchmarks import load, mathematics, server, tasks, uploads

PARTS = {
    "mathematics": mathematics.rows,
    "tasks": tasks.rows,
    "saving": server.saving,
    "large": server.large,
    "many": server.many,
    "load": load.on_postgresql,
    "sqlite": load.on_sqlite,
    "uploads": uploads.rows,
}

print(
    f"{os.cpu_count()} cores, {platform.system()} {platform.machine()}, Python {platform.python_version()}\n"
)
print("| Work | Concord | Baseline | Result | Target | Holds |\n|---|---|---|---|---|---|")
for part in sys.argv[1:] or PARTS:
    for *cells, holds in PARTS[part]():
        print(f"| {' | '.join(cells)} | {'yes' if holds else 'NO'} |", flush=True)
