"""What a look-up returns. These are part of the Python API, and later releases may add fields."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class PrintedFlow:
    """A row of a book, in its own units and in SI. The fields are columns of `pipe_flows`, with its place."""

    flow: float | None
    flow_unit: str | None
    velocity: float | None
    velocity_unit: str | None
    slope: float | None
    slope_unit: str | None
    flow_m3_s: float | None
    velocity_m_s: float | None
    slope_m_m: float | None
    verdict: str
    from_formula: str | None
    source: str
    title: str
    page: int | None
    line: int | None
    #: The address of one of its cells.
    address: str


@dataclass(frozen=True, kw_only=True)
class Lookup:
    """What one book gives, by one formula and one coefficient."""

    book: str
    citation: str | None
    formula: str | None
    coefficient: float | None
    #: The book's nearest size of pipe.
    diameter_m: float
    #: "printed", "interpolated", "other size" or "outside range".
    status: str
    note: str
    #: From the book's rows; None unless the status is printed or interpolated.
    flow_m3_s: float | None
    velocity_m_s: float | None
    slope_m_m: float | None
    #: From the book's formula, never from the page. A formula with no diameter in it stays at the book's size.
    formula_diameter_m: float
    formula_flow_m3_s: float | None
    formula_velocity_m_s: float | None
    formula_slope_m_m: float | None
    #: The row itself, or those on either side of it, or the nearest.
    rows: tuple[PrintedFlow, ...]
