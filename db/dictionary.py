"""The data dictionary: what each published table and column means."""

from typing import NamedTuple

from .schema import ERRATA_COLUMNS, ERRATA_DOC, UNMATCHED_DOC, Base


class Entry(NamedTuple):
    description: str
    columns: dict[str, str]
    #: The column that it is listed by, if not in its own order.
    sort: str | None = None


def dictionary() -> dict[str, Entry]:
    docs = {mapper.class_.__tablename__: mapper.class_.__doc__ or "" for mapper in Base.registry.mappers}
    entries = {
        name: Entry(docs[name], {column.name: column.doc or "" for column in table.columns})
        for name, table in Base.metadata.tables.items()
    }
    known = entries["cells"].columns
    entries["unmatched_reviews"] = Entry(UNMATCHED_DOC, entries["reviews"].columns)
    entries["errata"] = Entry(ERRATA_DOC, {name: doc or known[name] for name, doc in ERRATA_COLUMNS.items()}, "rank")
    return entries
