"""What one file left in a database, in forms that are easy to assert on."""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import frictiondb


class Stored(NamedTuple):
    summary: frictiondb.Summary
    db: Path
    path: Path

    def rows(self, query, *parameters):
        with closing(sqlite3.connect(self.db)) as connection:
            return connection.execute(query, parameters).fetchall()

    def values(self, query, *parameters):
        return [value for (value,) in self.rows(query, *parameters)]

    @property
    def printed(self):
        return self.values("select printed from cells order by id")

    @property
    def flagged(self):
        return self.values("select printed from errata where verdict != 'repaired' order by id")

    @property
    def laws(self):
        return set(self.values("select formula from tables"))

    @property
    def flows(self):
        """Diameter in inches, flow in US gallons a minute, and loss in feet per 100 feet."""
        query = "select round(diameter_m / 0.0254, 3), round(flow_m3_s / 6.30902e-5), round(100 * slope_m_m, 2)"
        return sorted(self.rows(f"{query} from pipe_flows"))
