"""Keeps text in a CSV file from being run as a spreadsheet formula."""

import re

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def inert(value: object) -> object:
    """OCR text often starts with -, = or @. An apostrophe before it makes a spreadsheet take it as text."""
    if isinstance(value, str) and value.lstrip(" ")[:1] in tuple("=+-@\t\r\n") and not _NUMBER.fullmatch(value):
        return f"'{value}"
    return value
