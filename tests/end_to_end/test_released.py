"""What each release offered still works. A record is made once, from its release, and is never edited."""

import dataclasses
import inspect
import json
from pathlib import Path

import pytest

import frictiondb
from frictiondb._stages.db.dictionary import dictionary
from frictiondb._stages.ingest.books import description
from frictiondb._stages.ingest.formulas.expression import FUNCTIONS
from frictiondb._stages.ingest.formulas.units import UNITS
from tests.end_to_end.test_cli import COMMANDS
from tests.servers import serving


@pytest.fixture(params=sorted((Path(__file__).parents[1] / "released").glob("*.json")), ids=lambda path: path.stem)
def record(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


def lost(released, names_of):
    return [(owner, name) for owner, names in released.items() for name in names if name not in names_of(owner)]


def test_commands_and_flags(record):
    assert lost(record["commands"], lambda name: [flag for each in COMMANDS[name].params for flag in each.opts]) == []


def test_python_functions_keep_their_arguments_and_require_no_more(record):
    for name, released in record["functions"].items():
        now = {
            f"{each.name}:{each.kind.name.lower()}": each
            for each in inspect.signature(getattr(frictiondb, name)).parameters.values()
        }
        assert [each for each in now if each in released] == released
        assert [each for each in now if each not in released and now[each].default is inspect.Parameter.empty] == []


def test_fields_of_python_and_of_json(record, cli, built):
    classes = record["classes"]
    assert all(inspect.isclass(getattr(frictiondb, name)) for name in classes)
    assert lost(classes, lambda name: [field.name for field in dataclasses.fields(getattr(frictiondb, name))]) == []
    (erratum,) = json.loads(cli("errata", "--db", built, "--limit", 1, "--format", "json").stdout)
    answer = json.loads(cli("lookup", "24 in", "--flow", "10 cfs", "--db", built, "--format", "json").stdout)[0]
    for name, found in {"Erratum": erratum, "Lookup": answer, "PrintedFlow": answer["rows"][0]}.items():
        assert list(found)[: len(classes[name])] == classes[name]


def test_columns_keep_their_names_and_their_order(record):
    now = {name: list(entry.columns) for name, entry in dictionary().items()}
    assert {name: now[name][: len(columns)] for name, columns in record["columns"].items()} == record["columns"]


def test_descriptions_keep_their_keys_formulas_and_units(record):
    assert lost(record["description keys"], lambda name: getattr(description, name).model_fields) == []
    assert lost(record["units"], lambda _: UNITS) == []
    for name, released in record["formulas"].items():
        inspect.signature(FUNCTIONS[name].call).bind(*released)


def test_routes(record, built):
    address = frictiondb.errata(built, limit=1)[0].address
    routes = [*record["routes"]["all"], *(f"/friction/{name}" for name in record["routes"]["queries"])]
    with serving("--db", built) as client:
        assert [route for route in routes if client.get(route.replace("ADDRESS", address)).status_code != 200] == []
