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


def decode(content: bytes) -> str:
    """The text of a file, with line feeds for line ends. Raises ValueError if it is not text."""
    encoding = _encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        raise ValueError(f"not valid {encoding} text at byte {error.start}") from error
    text = text.rstrip("\x00\x1a")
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
    # Tables hold too few letters for a detector to tell code pages apart, so the usual one comes first.
    for encoding in ("utf-8", "cp1252"):
        try:
            content.decode(encoding)
        except UnicodeDecodeError:
            continue
        return encoding
    from charset_normalizer import from_bytes

    guess = from_bytes(sample).best()
    return guess.encoding if guess else "latin-1"
