"""The one exception that the core raises for input it cannot use."""


class InputError(ValueError):
    """Input that cannot be analysed. The message names the place, the value and the rule."""
