"""Gives each cell its verdict, and a reason that an engineer can check."""

import math
from collections.abc import Mapping

from ..entries import Kind, read_entry
from ..figures import Figure
from ..layout.dittos import is_ditto
from ..layout.wording import mark_factor, plain
from ..results import Cell
from ..tokens import Origin, Token
from ..verdicts import Verdict
from .comparison import Comparison
from .confusions import DIGITS, Confusions, changed_digits
from .experiments import SCATTER
from .readings import confirm, weigh
from .repairs import Repair


class ColumnJudge:
    def __init__(
        self,
        comparison: Comparison,
        at: int,
        origin: Origin,
        repairs: Mapping[tuple[int, int], Repair],
        confusions: Confusions,
    ) -> None:
        self._comparison, self._at, self._repairs, self._confusions = comparison, at, repairs, confusions
        self._sheet, self._origin = comparison.sheet, origin
        self._spec = self._sheet.table.columns[at].spec
        self._is_argument = self._spec.name in self._sheet.spec.arguments
        self._witness, self._tolerance = "", ""
        if self._spec.formula:
            self._witness = self._sheet.spec.expressions[self._spec.name].title
            if self._sheet.spec.law and self._witness.startswith("the formula") and len(self._witness) > 50:
                self._witness = self._sheet.spec.law
            units, share = self._sheet.tolerances[self._spec.name]
            self._tolerance = "rounding" if units < 1 else "a unit in the last place"
            self._tolerance += f" plus {100 * share:.2g}%" if share >= 1e-5 else ""
        elif at in comparison.coefficients:
            self._witness, self._tolerance = "Hazen-Williams from the row's v, r and s", f"{SCATTER:.0%}"

    def cells(self) -> list[Cell | None]:
        """The column from top to bottom, with None where the book prints no figure."""
        sheet, at, unit = self._sheet, self._at, self._spec.unit
        if self._spec.kind == "text" or sheet.table.columns[at].is_borrowed:
            return [None] * len(sheet.table.rows)
        cells: list[Cell | None] = []
        computed, agrees = self._comparison.computed[:, at].tolist(), self._comparison.agrees[:, at].tolist()
        second_hand, support = self._comparison.second_hand[:, at].tolist(), self._comparison.support[:, at].tolist()
        for row, (laid, figure) in enumerate(zip(sheet.table.rows, sheet.figures[at], strict=True)):
            token = laid.tokens[at]
            if not (agrees[row] and figure and token):
                cells.append(self._disagreeing(row, token, None if math.isnan(computed[row]) else computed[row]))
                continue
            if self._is_argument:
                reason = _ARGUMENT_REASONS[min(support[row], 2)].format(support[row])
            elif second_hand[row]:
                reason = f"Within {self._tolerance} of {self._witness} worked from the row's rounded figures."
            else:
                reason = f"Within {self._tolerance} of {computed[row]:.8g}, by {self._witness}."
            if not token.text[-1].isdigit() and is_ditto(token.text):
                reason = f"A ditto mark for {figure.text}. {reason}"
            factor = mark_factor(figure.mark, unit) if figure.mark else 1
            own_unit = unit if factor == 1 else figure.mark
            cells.append(Cell(token, own_unit, figure.text, computed[row] / factor, figure.value, _CONFIRMED, reason))
        if self._origin is not Origin.TEXT:
            return [confirm(cell) if cell and cell.verdict is _CONFIRMED else cell for cell in cells]
        return cells

    def _unconfirmed(self, row: int, token: Token | None, computed: float | None) -> Cell | None:
        unit = self._spec.unit
        figure = self._sheet.figures[self._at][row]
        if (token is None and self._may_be_blank(row)) or (token and self.is_note(row)):
            return None
        if computed is None:
            return self._without_formula(row, token)
        rounded = self._comparison.published(row, self._at)
        gives = f"{self._witness or self._implied_by(row)} gives {rounded}"
        if token is None:
            reason = f"The source lacks this figure; {gives}."
            return Cell(None, unit, None, computed, float(rounded), Verdict.MISSING, reason)
        if token.spot and token.spot.readings:
            unread = Cell(token, unit, None, computed, float(rounded), Verdict.ILLEGIBLE, gives)
            return weigh(unread, lambda text: self._comparison.admits(row, self._at, text))
        if token.spot and token.smudged:
            return Cell(token, unit, None, computed, float(rounded), Verdict.ILLEGIBLE, f"A blot covers it; {gives}.")
        if not token.typed and (repair := self._repairs.get((row, self._at))):
            reason = f"Reads {token.text}; {gives}. {self._evidence(repair)}"
            value, confidence = float(repair.figure), round(repair.confidence, 4)
            return Cell(token, unit, repair.figure, computed, value, Verdict.REPAIRED, reason, confidence)
        is_ocr_text = self._origin is Origin.TEXT and not token.typed
        if figure is None or (is_ocr_text and self._is_cut_short(row, figure, rounded)):
            reason = f"Reads {token.text}, which is not a whole figure; {gives}."
            return Cell(token, unit, None, computed, float(rounded), Verdict.ILLEGIBLE, reason)
        return self._legible_and_wrong(token, figure, computed, rounded, gives)

    def _legible_and_wrong(self, token: Token, figure: Figure, computed: float, rounded: str, gives: str) -> Cell:
        within = f", and this column is otherwise within {self._tolerance}" if self._tolerance else ""
        is_original = self._origin is Origin.DIGITAL
        reads, verdict = ("The file has", Verdict.MISPRINT) if is_original else ("Reads", Verdict.SUSPECT)
        reason = f"{reads} {token.original or token.text}; {gives}{within}."
        if token.typed:
            reason, verdict = f"{gives[0].upper()}{gives[1:]}{within}.", Verdict.MISPRINT
        return Cell(token, self._spec.unit, figure.text, computed, float(rounded), verdict, reason)

    def _disagreeing(self, row: int, token: Token | None, computed: float | None) -> Cell | None:
        cell = self._unconfirmed(row, token, computed)
        if cell is None or cell.verdict is not Verdict.MISPRINT:
            return cell
        if not self._comparison.is_borne_out(row, self._at):
            doubt = "Too little of its row or column agrees to be sure that the formula applies."
        elif self._comparison.is_marginal(row, self._at):
            doubt = "That is not far beyond the column's scatter, so it may be only the book's arithmetic."
        else:
            return cell
        return cell._replace(verdict=Verdict.SUSPECT, reason=f"{cell.reason} {doubt}")

    def _is_cut_short(self, row: int, figure: Figure, rounded: str) -> bool:
        return figure.decimals < self._sheet.places[row, self._at] and rounded.startswith(figure.text)

    def _without_formula(self, row: int, token: Token | None) -> Cell:
        figure, unit = self._sheet.figures[self._at][row], self._spec.unit
        if token is None:
            return Cell(None, unit, None, None, None, Verdict.MISSING, "The source lacks this figure.")
        if figure is None:
            seen = "A blot covers it" if token.raw is None else f"Reads {token.raw}, which is not a figure"
            seen = f"{token.text} is not a figure" if token.typed else seen
            reason = f"{seen}, and no formula says what it should be."
            return Cell(token, unit, None, None, None, Verdict.ILLEGIBLE, reason)
        if self._is_argument and self._sheet.spec.dependants(self._spec.name):
            reason = "The rest of its row does not bear this argument out, and points to no other."
        elif self._spec.formula:
            reason = "The formula lacks an argument or a parameter here."
        elif (found := self._comparison.coefficients.get(self._at)) is not None and math.isfinite(found[row]):
            reason = f"{self._witness} gives {found[row]:.0f}, but those may be the figures of different experiments."
        else:
            reason = "No formula applies."
        if is_ditto(token.text):
            reason = f"A ditto mark for {figure.text}. {reason}"
        unit = unit if mark_factor(figure.mark, unit) == 1 else figure.mark
        return Cell(token, unit, figure.text, None, figure.value, Verdict.UNCHECKED, reason)

    def _may_be_blank(self, row: int) -> bool:
        spec = self._spec
        if spec.carry or spec.kind == "range" or spec.blank is not None:
            return True
        if self._at in (self._sheet.table.rows[row].remarks or ()):
            return True
        if self._sheet.spec.arrangement is not None:
            return self._sheet.spec.blanks or not spec.formula
        return self._sheet.spec.blanks and not self._is_argument

    def is_note(self, row: int) -> bool:
        """Whether the entry is words that the book prints in place of a figure."""
        text = self._sheet.texts[self._at][row]
        if text is None or (self._sheet.figures[self._at][row] and self._spec.kind != "text"):
            return False
        if self._spec.kind != "figure" or not math.isnan(self._sheet.printed[row, self._at]):
            return True
        if self._origin is Origin.DIGITAL and read_entry(text).kind is Kind.PLACEHOLDER:
            return True
        is_plain = not self._spec.formula and not self._is_argument and self._sheet.spec.arrangement is None
        return is_plain and sum(map(str.isalpha, plain(text))) > 3

    def _implied_by(self, row: int) -> str:
        in_sequence = self._spec.regular and self._sheet.table.rows[row].argument is not None
        return "the sequence of the rows" if in_sequence else "the rest of its row"

    def _evidence(self, repair: Repair) -> str:
        changed = dict.fromkeys(changed_digits(repair.pairs))
        if not changed:
            return f"Every digit of {repair.figure} is there; only the point or stray marks differ."
        sightings = [
            f"{digit} as {glyph} ({times:,} times)"
            if (times := self._confusions.times(digit, glyph)) > 2 or glyph in DIGITS
            else f"{digit} as its look-alike {glyph}"
            for digit, glyph in changed
        ]
        return f"This source reads {' and '.join(sightings)}, which makes it {repair.figure}."


_CONFIRMED = Verdict.CONFIRMED
_ARGUMENT_REASONS = (
    "It is the next in the sequence of the rows.",
    "A figure of its row follows from it.",
    "{} figures of its row follow from it.",
)
