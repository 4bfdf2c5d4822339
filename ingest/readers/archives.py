"""XLSX, ODS and DOCX files, which are all ZIP archives of XML."""

import io
import re
import zipfile
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import TypeVar

from defusedxml import DefusedXmlException

from .limits import MAX_UNPACKED_BYTES, within
from .other_formats import refuse_other_archives
from .rows import Fields

Result = TypeVar("Result")
Tables = Sequence[Sequence[Fields]]

#: The member that marks each kind, the module that reads it, and what an error calls it.
_KINDS = {
    "xl/workbook.xml": ("workbook", "XLSX workbook"),
    "word/document.xml": ("word_document", "Word document"),
    "content.xml": ("open_document", "OpenDocument file"),
}
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")


def archive_tables(content: bytes) -> Tables:
    """Raises ValueError with the cause."""
    module, name = explained(lambda: _kind(content), "XLSX workbook, or other ZIP archive")
    tables: Tables = explained(lambda: import_module(f".{module}", __package__).read_tables(_usual(content)), name)
    return tables


def _kind(content: bytes) -> tuple[str, str]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        within(sum(member.file_size for member in archive.infolist()), MAX_UNPACKED_BYTES, "bytes unpacked")
        for member, kind in _KINDS.items():
            if member in archive.namelist():
                return kind
        refuse_other_archives(archive.namelist())
    raise ValueError("a ZIP archive, but no XLSX, ODS or DOCX file; unpack it, or save it as one of those")


def _usual(content: bytes) -> bytes:
    """Strict Open XML differs from the usual kind in its namespaces, and the libraries know only the usual ones."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "_rels/.rels" not in archive.namelist() or not _STRICT.search(archive.read("_rels/.rels")):
            return content
        with zipfile.ZipFile(copy := io.BytesIO(), "w") as usual:
            for name in archive.namelist():
                usual.writestr(name, _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", archive.read(name)))
    return copy.getvalue()


def explained(read: Callable[[], Result], name: str) -> Result:
    """A damaged file can fail anywhere within a library, with any kind of error. Our own refusals pass as they are."""
    try:
        return read()
    except Exception as error:
        if isinstance(error, DefusedXmlException) or isinstance(error.__cause__, DefusedXmlException):
            raise ValueError("it declares XML entities, which are not expanded") from error
        if type(error) is ValueError and not error.__cause__:
            raise
        raise ValueError(f"a damaged {name} ({' '.join(str(error).split())[:80] or type(error).__name__})") from error
