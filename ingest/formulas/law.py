"""What an entry of the registry of laws says."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple


class Constant(NamedTuple):
    """A number that a formula needs and no column gives."""

    name: str
    low: float
    high: float
    #: Values that are often used, the likeliest first.
    usual: tuple[float, ...] = ()
    unit: str | None = None
    #: A pattern for the names under which a page states it.
    symbols: str | None = None
    #: It is fitted for each group of columns.
    per_group: bool = False

    @property
    def is_narrow(self) -> bool:
        """Publishers differ on it only a little, as on g, so it gives a fit no freedom."""
        return 0 < self.high < 1.1 * self.low


class Form(NamedTuple):
    """One way of writing a law. In the template, `{velocity:ft/s}` is that quantity in that unit."""

    #: The quantity that it gives, and after a colon its unit. "*" is the unit that the table itself uses.
    gives: str
    template: str
    constants: tuple[Constant, ...] = ()
    #: How it differs from the law's first form.
    variant: str = ""

    @property
    def quantity(self) -> str:
        return self.gives.partition(":")[0]

    @property
    def unit(self) -> str | None:
        return self.gives.partition(":")[2] or None


class Law(NamedTuple):
    name: str
    #: What a reason calls it.
    title: str
    #: Descriptions and SQL can call these by name.
    functions: tuple[Callable[..., Any], ...]
    #: The forms that are tried on a table. The first to give a quantity shows whether the others are worth trying.
    forms: tuple[Form, ...] = ()
    #: A pattern for the words by which a page names it.
    words: str | None = None
    #: A pattern for words that the page must have, since they say what the table is about.
    subject: str | None = None
    #: The constant that tells one pipe or channel from another.
    coefficient: str | None = None
    #: An "identity" holds wherever its quantities are. An "empirical" form claims no author, so its constants are free.
    kind: Literal["identity", "named", "empirical"] = "named"
    tidy: Literal["pipe", "weir"] | None = None
