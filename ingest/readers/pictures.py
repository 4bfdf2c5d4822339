"""The pictures that a document holds. A chart that was pasted in as one is read like a scanned page."""

import base64
import binascii
import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

from .limits import MAX_BYTES, MAX_PAGES, MAX_UNPACKED_BYTES

#: In pixels. A smaller picture is a logo or an ornament, and could hold no legible table.
NARROWEST, LOWEST = 300, 120
#: In bytes. A smaller drawing is a symbol or an equation.
SMALLEST_DRAWING = 20_000

_FOLDERS = ("word/media/", "xl/media/", "Pictures/")
_DRAWINGS = (".emf", ".wmf", ".svg", ".svm", ".emz", ".wmz")
_IN_HTML = re.compile(rb"""<img\s[^<>]{0,500}?src=["']?data:image/\w+;base64,([\w+/=\s]+)""", re.IGNORECASE)


def pictures_in(path: Path) -> list[bytes]:
    """Those that are large enough to hold a table, in the order in which they were put in."""
    if not 0 < path.stat().st_size <= MAX_BYTES:
        return []
    saved = path.read_bytes()
    found = [content for _, content in _members(saved)] if saved.startswith(b"PK") else list(_in_html(saved))
    if not found:
        return []
    from .images import size_of  # Pillow is slow to import, and most files have no picture.

    sizes = ((picture, size_of(picture)) for picture in dict.fromkeys(found))
    return [picture for picture, (width, height) in sizes if width >= NARROWEST and height >= LOWEST][:MAX_PAGES]


def unread_drawings(saved: bytes) -> list[str]:
    """A sentence for each drawing that could be a table, in a format that is not read."""
    return [
        f"The drawing {name.rpartition('/')[2]} was not read. If it holds a table, save the document as PDF."
        for name, content in (_members(saved) if saved.startswith(b"PK") else ())
        if name.lower().endswith(_DRAWINGS) and len(content) >= SMALLEST_DRAWING
    ]


def _members(saved: bytes) -> list[tuple[str, bytes]]:
    """Nothing if the archive is damaged or too large, which the reader of its text reports."""
    try:
        with zipfile.ZipFile(io.BytesIO(saved)) as archive:
            members = [member for member in archive.infolist() if member.filename.startswith(_FOLDERS)]
            if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
                return []
            members.sort(key=lambda member: (len(Path(member.filename).stem), member.filename))
            return [(member.filename, archive.read(member)) for member in members]
    except Exception:  # A damaged archive can fail with any kind of error.
        return []


def _in_html(saved: bytes) -> Iterator[bytes]:
    for found in _IN_HTML.finditer(saved):
        try:
            yield base64.b64decode(found[1] + b"==")
        except binascii.Error:
            continue
