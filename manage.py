#!/usr/bin/env python
"""Django's commands from a checkout; the same as `concord manage`."""

import sys

from elicitation.config.cli import manage

if __name__ == "__main__":
    sys.exit(manage(sys.argv[1:]))
