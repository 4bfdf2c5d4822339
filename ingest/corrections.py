"""What a person has put right about a page or a text. It is stored as JSON, and holds whenever that is read again."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

_Share = Annotated[float, Field(ge=0, le=1)]
_Name = Annotated[str, Field(max_length=80)]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class ColumnCorrection(_Strict):
    quantity: _Name | None = None
    unit: _Name | None = None


class TableCorrection(_Strict):
    #: By the position of a column in the table's description, from 0.
    columns: dict[Annotated[int, Field(ge=0)], ColumnCorrection] = {}
    law: _Name | None = None
    #: Constants as a caption would state them: "C = 140, inside diameter 4.026 in".
    statement: Annotated[str, Field(max_length=300)] = ""


class Corrections(_Strict):
    #: The quarter turns clockwise that set the page upright. None leaves that to be worked out.
    turns: Literal[0, 1, 2, 3] | None = None
    #: Tables to be read by themselves, in fractions of the page as supplied.
    boxes: Annotated[tuple[tuple[_Share, _Share, _Share, _Share], ...], Field(max_length=12)] = ()
    #: By the position of a table on its page, from 0.
    tables: dict[Annotated[int, Field(ge=0)], TableCorrection] = {}


def parse_corrections(text: str | None) -> Corrections:
    return Corrections.model_validate_json(text) if text else Corrections()
