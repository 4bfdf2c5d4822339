"""Which books are built in. Listing them loads none."""

from pathlib import Path

FOLDER = Path(__file__).parent / "books"


def builtin_names() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.toml"))


def transcripts() -> dict[str, Path]:
    """The text of each built-in book that has one."""
    return {path.stem: path for path in sorted(FOLDER.glob("*.txt"))}
