"""A block of figures as numbers and labels, before anything is known of what they are."""

import copy
from functools import cached_property

import numpy as np

from ..figures import parse_figure
from ..formulas import Array
from ..layout.blocks import Block, entries
from ..layout.dittos import is_ditto
from ..layout.table_kinds import TITLE_LINES, with_figure_heads
from ..layout.wording import MAX_CAPTION_LENGTH, plain
from ..tokens import Line
from .labels import Label, read_label

#: The first rows are enough to tell what the columns are.
ROWS = 200


class Survey:
    def __init__(self, block: Block) -> None:
        self.block = block
        self.width = block.width(widest=not block.slotted)
        if not block.slotted and sum(len(entries(line)) == self.width for line in block.body) < 3:
            self.width = block.width()
        heads = with_figure_heads(block).heads if block.slotted else block.heads
        body = [line for line in block.body[:ROWS] if line not in heads]
        texts = [self._by_column(line) for line in body if line.slots or len(entries(line)) == self.width]
        #: Rows by columns; NaN where there is no figure above zero.
        self.values: Array = np.array([[_value(text) for text in row] for row in texts]).reshape(-1, self.width)
        #: Whether each column holds words rather than figures.
        self.worded = [
            sum(sum(map(str.isalpha, row[at])) > 1 and not is_ditto(row[at]) for row in texts)
            > int(np.count_nonzero(~np.isnan(self.values[:, at])))
            for at in range(self.width)
        ]
        #: For each line of the heads, the text over each column. In plain text, only a line with a word for each.
        self.head_lines = [self._by_column(h) for h in heads if h.slots or len(entries(h)) == self.width]
        self.heads = [" ".join(filter(None, (line[at] for line in self.head_lines))) for at in range(self.width)]
        self.labels = [self._label(at) for at in range(self.width)]
        around = (*reversed(block.caption[-TITLE_LINES:]), *block.footing)
        #: The nearest first.
        self.captions = [read_label(line.text) for line in around if len(line.text) <= MAX_CAPTION_LENGTH]
        self.everything = read_label(" ; ".join(line.text[:MAX_CAPTION_LENGTH] for line in (*heads, *around)))

    def _by_column(self, line: Line) -> list[str]:
        texts = [""] * self.width
        for at, token in enumerate(entries(line)):
            if (slot := at if token.slot is None else token.slot) < self.width:
                texts[slot] = plain(token.text)
        return texts

    def _label(self, at: int) -> Label:
        """A head that is only a unit, such as psi, goes with the merged head to its left."""
        own = read_label(self.heads[at])
        if own.quantity or own.numbers or not own.units:
            return own
        reaching = (next(filter(None, line[at::-1]), "") for line in self.head_lines)
        return read_label(" ".join(reaching))._replace(numbers=())

    def without_heads(self) -> "Survey":
        """With the heads kept only as hints. On a page they can be misread, or stand over the wrong column."""
        bare = copy.copy(self)
        bare.labels = [label._replace(quantity=None, units=()) for label in self.labels]
        return bare

    @cached_property
    def title(self) -> str | None:
        lines = [plain(line.text.strip("# ")) for line in self.block.caption[-3:] if 2 < len(line.text) < 120]
        return max(lines, key=len, default=None)

    @cached_property
    def leaves_blanks(self) -> bool:
        """A chart's own blanks lie at the ends of its columns, or are many. A lone one within is a lost figure."""
        blank = np.isnan(self.values[:, ~np.array(self.worded)])
        return len(self.block.body) > ROWS or bool(blank[[0, -1]].any() or blank.mean() > 0.05)

    def power(self, of: int, over: int) -> float | None:
        """The power of one column that another follows, if it follows any."""
        x, y = np.log(self.values[:, over]), np.log(self.values[:, of])
        known = ~np.isnan(x + y)
        x, y = x[known], y[known]
        if len(x) < 3 or np.ptp(x) == 0:
            return None
        # Small figures are coarse, so the larger ones decide.
        larger = np.argsort(y)[-max(3, 2 * len(y) // 3) :][-60:]
        x, y = x[larger], y[larger]
        run, rise = x[:, None] - x, y[:, None] - y
        if not (run > 0).any():
            return None
        far = run >= np.median(run[run > 0])
        power = float(np.median(rise[far] / run[far]))
        left = y - power * x
        return power if np.median(np.abs(left - np.median(left))) < 0.04 else None

    def digits(self, at: int) -> float:
        """How many significant figures a column has, on average and without its trailing zeros."""
        known = self.values[:, at][~np.isnan(self.values[:, at])].tolist()
        return float(np.mean([len(f"{value:.12f}".replace(".", "").strip("0")) for value in known] or [99]))


def _value(text: str) -> float:
    figure = parse_figure(text) if text else None
    return figure.value if figure and figure.value > 0 else np.nan
