"""Published data that several tests use."""

from pathlib import Path

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"

# Savić and Vučković (2004), table 1.
DISPATCHERS = {
    "Information coding": [8, 10, 8, 9, 8, 10, 10],
    "Education and training": [10, 9, 8, 10, 8, 9, 8],
    "Controls": [8, 8, 10, 8, 10, 5, 8],
    "Control panel layout": [7, 7, 6, 6, 6, 6, 6],
}
