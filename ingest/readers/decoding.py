"""Bytes to text, however the file was saved."""

import codecs
import re

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_DOS_RULE = re.compile(rb"\xc4{5,}|\xcd{5,}")
_SAMPLE = 65536
#: Bytes that are letters in Central Europe. In the West they are signs, or letters that seldom stand there.
_CENTRAL = re.compile(
    rb"[a-z][\xb3\xb9\xbe\xbf\x9c\x9f\x9d\x9e\x9a\xec\xf9\xf5\xfb\xfd\xfe][a-z]|[a-z]{3}[\xb3\xb9\x9c\xec\xfd]"
    rb"|(?<![\w\x80-\xff])[\xa3\x8c\xaf\x8a\x8e\xc8\xd8\x9c\x9a\x9e\xb3][a-z]{2}|\xf8[\xed\xe1]|[ptdv]\xf8[ei]|\xe8n\xed"
)
_WESTERN = re.compile(rb"[\xe0\xe5\xf2]|\xe7\xe3o|\xe7\xf5es|c\x9cur")
_CYRILLIC = re.compile(rb"[\xc0-\xff][\xe0-\xff]{2,}")


def decode(content: bytes, encoding: str | None = None) -> str:
    """The text of a file, with line feeds for line ends. Raises ValueError if it is not text."""
    encoding = encoding or _encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        raise ValueError(f"not valid {encoding} text at byte {error.start}") from error
    text = text.rstrip("\x00\x1a").removeprefix("\ufeff")
    sample = text[:_SAMPLE]
    if len(_CONTROLS.findall(sample)) > len(sample) / 100:
        raise ValueError("not a text file, nor any other format that can be read")
    # Lines are counted in line feeds, so a bare CR ends a line only in a file that has none.
    return text.replace("\r\n", "\n") if "\n" in text else text.replace("\r", "\n")


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    sample = content[:_SAMPLE]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if sample[offset::2].count(0) > 0.4 * len(sample) and not sample[1 - offset :: 2].count(0) > len(sample) / 20:
            return encoding
    if len(_DOS_RULE.findall(sample)) > 1:
        return "cp437"
    if _decodes(content, "utf-8"):
        return "utf-8"
    # Tables hold too few letters for a detector to tell the usual code pages apart, so those come first.
    usual = _windows_page(content[: 16 * _SAMPLE])
    if _decodes(content, usual):
        return usual
    from charset_normalizer import from_bytes

    guess = from_bytes(sample).best()
    return guess.encoding if guess else "latin-1"


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _windows_page(sample: bytes) -> str:
    """cp1252 accepts nearly any bytes, so the others are told by how their letters fall."""
    high = sum(byte > 0x7F for byte in sample)
    if 2 * sum(map(len, _CYRILLIC.findall(sample))) > high:
        return "cp1251"
    is_central = len(_CENTRAL.findall(sample)) > len(_WESTERN.findall(sample))
    return "cp1250" if is_central or not _decodes(sample, "cp1252") else "cp1252"
