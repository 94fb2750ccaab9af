"""The sizes above which input is refused."""

from typing import NamedTuple

EXPERTS = 2_000
FACTORS = 1_000
TREE_DEPTH = 5
GRADES = 9
SUBJECTS = 20_000
ASSIGNMENTS = 200_000
TASKS = 1_000
WORKPLACES = 100
MEASURE = 1e12
NAME_LENGTH = 200
TEXT_LENGTH = 2_000


class Sizes(NamedTuple):
    file_bytes: int
    unpacked_bytes: int
    cells: int
    rows: int


FILE = Sizes(25_000_000, 250_000_000, 5_000_000, 1_000_000)
# Concord's own bundles and files of answers.
OWN_FILE = Sizes(250_000_000, 2_000_000_000, 15_000_000, 3_000_000)
