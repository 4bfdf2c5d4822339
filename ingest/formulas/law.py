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
    #: The letters and the words, as keys of the words files, under which a page states it.
    symbols: tuple[str, ...] = ()
    #: It is fitted for each group of columns.
    per_group: bool = False
    #: Where a fit starts, if it has no usual value.
    start: float | None = None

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
    #: It is tried only on a page that has one of these topics. The words files say how a page names the law itself.
    subjects: tuple[str, ...] = ()
    #: It is tried only on a page that names it.
    is_rare: bool = False
    #: A page that names no law names this one by stating its coefficient.
    is_named_by_letter: bool = False
    is_for_any_liquid: bool = False
    #: Its forms are for different pipes, so the first shows nothing about the others.
    has_unlike_forms: bool = False
    #: The constant that tells one pipe or channel from another.
    coefficient: str | None = None
    #: An "identity" holds wherever its quantities are. An "empirical" form claims no author, so its constants are free.
    kind: Literal["identity", "named", "empirical"] = "named"
    tidy: Literal["pipe", "weir"] | None = None

    @property
    def coefficient_constant(self) -> Constant | None:
        return next((each for form in self.forms for each in form.constants if each.name == self.coefficient), None)
