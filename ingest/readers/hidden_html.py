"""Which elements of an HTML page a browser does not show, or shows struck out."""

import re
from collections.abc import Mapping

_NEVER_SHOWN = {"script", "style", "template", "del", "s", "strike"}
_HIDING = re.compile(
    r"display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse)|(?:font-size|opacity)\s*:\s*0(?:[a-z]+|%)?\s*(?:[;!]|$)"
    r"|left\s*:\s*-\d{4}|text-decoration(?:-line)?\s*:[^;]*line-through",
    re.IGNORECASE,
)
#: Style sheets are not fetched, but these classes are hidden by all that have them.
_USUAL_CLASSES = {"sortkey", "sr-only", "visually-hidden", "hidden", "screen-reader-text"}
_MEDIA = re.compile(r"@media[^{}]*\{(?:[^{}]*\{[^{}]*\})*[^{}]*\}")


class Hiding:
    def __init__(self) -> None:
        self._selectors = {f".{name}" for name in _USUAL_CLASSES}

    def add_styles(self, css: str) -> None:
        """Only plain selectors count, and not those for print or for narrow screens."""
        for rule in _MEDIA.sub("", css[:200_000]).split("}"):
            selectors, _, styles = rule.partition("{")
            if _HIDING.search(styles.strip()):
                self._selectors.update(each.strip() for each in selectors.rpartition("*/")[2].split(","))

    def hides(self, tag: str, attrs: Mapping[str, str | None]) -> bool:
        if tag in _NEVER_SHOWN or "hidden" in attrs or _HIDING.search(attrs.get("style") or ""):
            return True
        names = [f"#{attrs.get('id')}", *(f".{name}" for name in (attrs.get("class") or "").split())]
        return any(name in self._selectors or tag + name in self._selectors for name in names)
