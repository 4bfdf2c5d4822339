"""The seven verdicts. `docs/method.md` defines them."""

from enum import StrEnum


class Verdict(StrEnum):
    """From worst to best."""

    MISPRINT = "misprint"
    SUSPECT = "suspect"
    ILLEGIBLE = "illegible"
    MISSING = "missing"
    REPAIRED = "repaired"
    UNCHECKED = "unchecked"
    CONFIRMED = "confirmed"


#: 0 is the worst.
RANK = {verdict: rank for rank, verdict in enumerate(Verdict)}
#: The source shows that the page holds a figure within tolerance.
TRUSTED = frozenset({Verdict.CONFIRMED, Verdict.REPAIRED})
#: The published value is the formula's, not the page's.
FROM_FORMULA = frozenset({Verdict.MISPRINT, Verdict.SUSPECT, Verdict.ILLEGIBLE, Verdict.MISSING})
ERRATA = FROM_FORMULA | {Verdict.REPAIRED}

#: A formula that was only fitted proves no misprint in a figure that is within this share of it.
NEAR_A_FIT = 0.03

#: Whose error an erratum most likely is.
BLAMES = ("book", "either", "scan")
#: Those that need a person.
OPEN = (Verdict.MISPRINT, Verdict.SUSPECT, Verdict.ILLEGIBLE)
