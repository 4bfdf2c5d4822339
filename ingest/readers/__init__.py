"""A file becomes lines of positioned tokens."""

import hashlib
from pathlib import Path

from ingest.errors import SourceError
from ingest.readers.decoding import decode
from ingest.readers.text import read_lines
from ingest.tokens import Source


def read_bytes(path: Path) -> bytes:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise SourceError(f"{path}: {error.strerror or error}") from error
    if not content:
        raise SourceError(f"{path}: the file is empty")
    return content


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def file_checksum(path: Path) -> str:
    """Without holding the file in memory."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise SourceError(f"{path}: {error.strerror or error}") from error


def read_source(path: Path) -> Source:
    content = read_bytes(path)
    try:
        text = decode(content)
    except ValueError as error:
        raise SourceError(f"{path}: {error}") from error
    return Source(path.name, checksum(content), read_lines(text))
