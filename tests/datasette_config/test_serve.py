import csv
import io
import re
import socket
import time

import httpx
import pytest

import frictiondb
from frictiondb._stages.datasette_config.canned import QUERIES
from tests.charts import as_csv, chart
from tests.listings import scobey_page, text_of
from tests.servers import serving


@pytest.fixture(scope="module")
def site(built):
    with serving("--db", built) as client:
        yield client


def test_cells_answer_at_the_fixed_route_whatever_the_file_is_called(site):
    assert site.base_url.host == "127.0.0.1"
    rows = site.get("/friction/cells.json?book=redwood-1911&line=1325&quantity=area&_shape=array").json()
    assert [(row["raw_text"], row["value"]) for row in rows] == [("3.637", 3.687)]


def test_pages_have_citations_descriptions_and_facets(site):
    assert "John Wiley &amp; Sons, 1911" in site.get("/").text
    assert "The first reading, untouched." in site.get("/friction/cells").text
    facets = site.get("/friction/errata.json?_facet=book").json()["facet_results"]
    assert len(facets["book"]["results"]) == 5


def test_errata_come_worst_first(site, built, sql):
    worst = [
        address
        for (address,) in sql(built, "select address from errata order by severity, blame, departure desc limit 3")
    ]
    assert [row["address"] for row in site.get("/friction/errata.json?_size=3&_shape=array").json()] == worst
    assert [row[1] for row in list(csv.reader(io.StringIO(site.get("/download/errata.csv").text)))[1:4]] == worst


def test_a_computed_value_is_shown_with_the_decimals_of_its_column(site, built, sql):
    ((address,),) = sql(built, "select address from cells where book = 'scobey-cfs' and line = 18676 and value = 2.9")
    assert "<dd>2.90 <small>" in site.get(f"/cells/{address}").text


def test_a_decimal_filter_works_on_the_errata_view(site):
    assert site.get("/friction/errata.json?departure__gt=0.3&line=819&_shape=array").json()[0]["raw_text"] == "1480"


@pytest.mark.parametrize(
    "route",
    [
        "/download/errata.csv",
        "/friction/errata.csv",
        "/friction/errata.csv?_size=max&severity__gt=0&_col=id",
        "/friction.csv?sql=select+*+from+errata",
    ],
)
def test_a_download_is_whole(site, built, sql, route):
    rows = list(csv.reader(io.StringIO(site.get(route).text, newline="")))
    assert len(rows) - 1 == sql(built, "select count(*) from errata")[0][0] > 10_000


def test_a_download_that_fails_on_the_way_does_not_end_as_if_whole(site):
    with pytest.raises(httpx.RemoteProtocolError):
        site.get(
            "/friction/cells.csv",
            params={"_where": "abs(case when id < 1500 then 1 else -9223372036854775807 - 1 end)"},
        )


def test_no_request_can_write(site):
    for route in ("/friction.json", "/friction.csv"):
        for statement in ("delete from cells", "with a as (select 1) delete from cells", "attach 'x.db' as x"):
            assert site.get(route, params={"sql": statement}).status_code == 400
    assert site.post("/friction/cells").status_code == 405


def test_sql_has_a_time_limit(site):
    endless = "with recursive n(i) as (select 1 union all select i + 1 from n) select count(*) from n"
    answer = site.get("/friction.csv", params={"sql": endless})
    assert (answer.status_code, "time limit" in answer.text) == (400, True)


@pytest.mark.parametrize(
    "route", ["/friction/books.json", "/download/books.csv", "/lookup.json?diameter=1m&slope=1%25"]
)
def test_answers_may_be_shared_and_cached(site, route):
    headers = site.get(route).headers
    assert (headers["access-control-allow-origin"], headers["cache-control"]) == ("*", "public, max-age=300")
    assert site.get(route, headers={"if-none-match": headers["etag"]}).status_code == 304


def test_health_is_never_cached(site):
    answer = site.get("/health")
    assert (answer.json()["books"], answer.headers["cache-control"]) == (5, "no-store")


def test_the_formulas_are_sql_functions(site):
    query = "select scobey_slope(11.459, convert_unit(101.6, 'mm', 'in'), 0.345) a, manning_slope(null, 1, 1) b"
    (row,) = site.get("/friction.json", params={"sql": query, "_shape": "array"}).json()
    assert row == {"a": pytest.approx(195.0, abs=0.05), "b": None}


@pytest.mark.parametrize("name", QUERIES)
def test_every_canned_query_answers(site, name):
    given = {"diameter": 24, "unit": "in", "inches": 24, "litres_a_second": 280, "metres_a_km": 2}
    assert site.get(f"/friction/{name}").status_code == 200
    assert len(site.get(f"/friction/{name}.csv", params=given).text.splitlines()) > 3


def test_every_table_has_a_page_and_a_wrong_address_has_none(site, built, sql):
    for (table,) in sql(built, "select min(id) from tables group by book, kind, line is null"):
        assert site.get(f"/tables/{table}").status_code == 200
    for (address,) in sql(
        built, "select min(address) from cells group by book, verdict, line is null, computed is null"
    ):
        assert site.get(f"/cells/{address}").status_code == 200
    assert {site.get(route).status_code for route in ("/tables/99999", "/cells/x", "/books/x", "/download/x.csv")} == {
        404
    }


def test_text_from_a_source_or_a_reviewer_stays_text_under_a_prefix(tmp_path, cli, sql):
    hostile = '=1+1"><img src=x>'
    (tmp_path / "a.csv").write_text(as_csv(chart(errors=0).lines).replace("5.04", '"=1+1""><img src=x>"'))
    columns = '[{ name = "q" }, { name = "v", formula = "0.0252 * q" }, { name = "loss" }]'
    (tmp_path / "a.toml").write_text(f'name = "a"\n[[table]]\nname = "a"\ncolumns = {columns}')
    cli("ingest", "a.csv", "--book", "a.toml")
    cli("review", "--reviewer", hostile, input=f"5.04\n{hostile}\n")
    ((address, table),) = sql(tmp_path / "friction.db", "select address, table_id from errata")
    with serving("--db", tmp_path / "friction.db", "--prefix", "pipes") as client:
        pages = (f"cells/{address}", f"tables/{table}?view=scanned", "errata?verdict=repaired", "friction/reviews")
        for page in (client.get(route).text for route in pages):
            assert ("<img src=x" in page, "&lt;img src=x" in page) == (False, True)
            assert not re.findall(r'(?:href|src|action)="/(?!pipes/(?!pipes))[^"]*', page)
        for route in (
            "download/reviews.csv",
            "friction/reviews.csv",
            "friction/reviews/1.csv",
            "friction/reviews.csv?id=1",
            "friction.csv?sql=select+*+from+reviews",
        ):
            assert next(csv.DictReader(io.StringIO(client.get(route).text)))["why"] == f"'{hostile}"
        following = client.get("friction/cells.json?_size=1").json()["next_url"]
        assert client.get(following).json()["rows"][0][0] == 2
        assert client.get("friction/errata.json?_shape=array").json()[0]["raw_text"] == hostile


def test_the_site_takes_up_a_change_without_dropping_a_request_and_removes_its_snapshots(tmp_path, monkeypatch):
    page, db, scratch = tmp_path / "page.txt", tmp_path / "a.db", tmp_path / "scratch"
    scratch.mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    page.write_text(text_of([scobey_page(7, 1.0)]))
    frictiondb.ingest(page, db)
    with serving("--db", db) as client:
        page.write_text(text_of([scobey_page(9, 1.0)]))
        frictiondb.ingest(page, db)
        deadline = time.monotonic() + 60
        while (count := client.get("/friction/cells.json").json()["filtered_table_rows_count"]) != 480:
            assert (count, time.monotonic() < deadline) == (240, True)
        assert list(scratch.iterdir())
    assert not list(scratch.iterdir())


def test_a_port_in_use_is_explained(cli, built):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = cli("serve", "--db", built, "--port", taken.getsockname()[1])
    assert result.exit_code == 1
    assert "in use" in result.stderr


def test_every_route_that_openapi_describes_answers_with_its_fields(built):
    asked = {
        "/lookup.json": {"diameter": "DN600", "velocity": "1 m/s"},
        "/size.json": {"flow": "900 gpm", "head": "20 ft", "length": "1500 ft", "material": "concrete"},
        "/weir.json": {"head": "1 ft"},
        "/search.json": {"q": "brick sewer 48 in"},
        "/health": {},
    }
    with serving("--db", built) as client:
        document = client.get("/openapi.json").json()
        answers = {route: client.get(route, params=asked[route]).json() for route in document["paths"]}
        assert client.get("/size.json", params={"flow": "1 cfs"}).status_code == 400
        redirected = client.get("/friction/books.jsono", follow_redirects=True).json()
    for route, name in (("/lookup.json", "Lookup"), ("/size.json", "Lookup"), ("/weir.json", "Weir")):
        assert set(answers[route]["results"][0]) == set(document["components"]["schemas"][name]["properties"])
    assert "BRICK SEWERS,—30 TO 66 INCHES." in [each["title"] for each in answers["/search.json"]["results"]]
    assert len(redirected["rows"]) == 5
