"""Formats that are not read. Each is refused by its name, with a way to one that is."""

import re

_BY_START = (
    (rb"(?s).{0,600}urn:schemas-microsoft-com:office:spreadsheet", "an Excel 2003 XML spreadsheet", "XLSX or CSV"),
    (rb"(?s).{0,600}progid=.Word\.Document", "a Word XML document", "DOCX"),
    (rb"(?s).{0,300}<office:document\s", "a flat OpenDocument file", "ODS or ODT"),
    (rb"\{\\rtf", "a Rich Text (RTF) document", "DOCX"),
    (rb"%!PS", "a PostScript file", "PDF"),
    (rb"AT&TFORM", "a DjVu document", "PDF or TIFF"),
    (rb"GIF8[79]a", "a GIF image", "PNG"),
    (rb"(?s)BM....\x00\x00\x00\x00", "a BMP image", "PNG"),
    (rb"\x00\x00\x00\x0cjP  ", "a JPEG 2000 image", "PNG or TIFF"),
    (rb"SQLite format 3\x00", "an SQLite database", "CSV"),
    (rb"PAR1", "a Parquet file", "CSV"),
    (rb"(?is)(?:From: |MIME-Version: ).{0,900}multipart/related", "a web archive (MHTML)", "HTML"),
)
_BY_MEMBER = {
    "xl/workbook.bin": ("an Excel binary workbook (XLSB)", "XLSX"),
    "ppt/presentation.xml": ("a PowerPoint presentation", "PDF"),
    "Index/Document.iwa": ("a Numbers or Pages document", "XLSX or DOCX"),
    "META-INF/container.xml": ("an EPUB book", "HTML or PDF"),
}
_TABULAR = re.compile(rb"\\begin\{(?:tabular[x*]?|longtable)\}")
_LATEX_ROW = re.compile(rb"&.*\\\\")


def refuse_other_formats(saved: bytes, suffix: str) -> None:
    """Raises ValueError. Markdown may have LaTeX among tables of its own."""
    is_html = re.search(rb"(?i)<html", saved[:600])
    for start, name, instead in _BY_START:
        if not is_html and re.match(start, saved[:1500]):
            raise _refusal(name, instead)
    if suffix not in (".md", ".txt") and _TABULAR.search(saved) and _LATEX_ROW.search(saved):
        raise _refusal("LaTeX source", "PDF")


def refuse_other_archives(members: list[str]) -> None:
    for member in _BY_MEMBER.keys() & set(members):
        raise _refusal(*_BY_MEMBER[member])


def _refusal(name: str, instead: str) -> ValueError:
    return ValueError(f"it is {name}, which is not read; save it as {instead}")
