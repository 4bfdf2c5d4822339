"""A cell's place in words."""


def place_of(page: int | None, line: int | None) -> str:
    """Only a spreadsheet has both."""
    if page and line:
        return f"sheet {page}, row {line}"
    return f"page {page}" if page else f"line {line}" if line else "absent"
