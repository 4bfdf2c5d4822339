"""Superscripts are footnote marks, exponents or numerators, and never further digits of a figure."""

import re

RAISED_FORMS = str.maketrans("0123456789-−–+abcde()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻⁺ᵃᵇᶜᵈᵉ⁽⁾")


def raised(text: str) -> str:
    """
    >>> raised("-3"), raised("[1]"), raised("1,2"), raised("x")
    ('⁻³', '[1]', '[1]', '[x]')
    """
    text = text.strip()
    if re.fullmatch(r"[-−–+(]?(?:\d{1,3}|[a-e])\)?", text):
        return text.translate(RAISED_FORMS)
    mark = re.fullmatch(r"\[?(\w{1,3})(?:[,;] ?\w{1,2})*[\])]?", text)
    return f"[{mark[1]}]" if mark and text not in ("o", "st", "nd", "rd", "th") else text


def with_fractions_level(text: str) -> str:
    """
    >>> with_fractions_level("2¹/2 in")
    '2 1/2 in'
    """
    level = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
    return re.sub(r"([⁰¹²³⁴-⁹]+)\s*[/⁄]\s*(?=\d)", lambda found: f" {found[1].translate(level)}/", text)
