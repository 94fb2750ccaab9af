"""How a rule says no."""


class Refusal(Exception):  # noqa: N818
    """An action that the rules forbid. The message tells the user why, and what to do instead."""
