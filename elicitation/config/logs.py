"""Log lines without personal links in them."""

import logging
import re

# Every route that carries a secret lies under /e/ (experts) or /link/ (accounts).
SECRET_PATH = re.compile(r"(/e/|/link/[\w-]+/)[^\s'\"]+")


class RedactingFormatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        if getattr(record, "status_code", 500) < 500:
            # A refused request is no fault, and its traceback says nothing.
            record.exc_info = None
        return SECRET_PATH.sub(r"\1[hidden]", super().format(record))
