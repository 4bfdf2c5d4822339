import socket

import pytest

import frictiondb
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
    facets = site.get("/friction/errata.json").json()["facet_results"]
    assert len(facets["book"]["results"]) == 5


def test_a_decimal_filter_works_on_the_errata_view(site):
    assert site.get("/friction/errata.json?departure__gt=0.3&line=819&_shape=array").json()[0]["raw_text"] == "1480"


def test_a_whole_table_downloads_whole(site, built, sql):
    lines = site.get("/friction/pipe_flows.csv?_stream=on&_size=max").text.splitlines()
    assert len(lines) - 1 == sql(built, "select count(*) from pipe_flows")[0][0]


def test_no_request_can_write(site):
    assert site.get("/friction.json", params={"sql": "delete from cells"}).status_code == 400


def test_the_site_reads_a_snapshot_and_removes_it(tmp_path, monkeypatch):
    page, db, scratch = tmp_path / "page.txt", tmp_path / "a.db", tmp_path / "scratch"
    scratch.mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    page.write_text(text_of([scobey_page(7, 1.0)]))
    frictiondb.ingest(page, db)
    with serving("--db", db) as client:
        page.write_text(text_of([scobey_page(9, 1.0)]))
        frictiondb.ingest(page, db)
        assert client.get("/friction/cells.json").json()["filtered_table_rows_count"] == 240
        assert list(scratch.iterdir())
    assert not list(scratch.iterdir())


def test_a_port_in_use_is_explained(cli, built):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = cli("serve", "--db", built, "--port", taken.getsockname()[1])
    assert result.exit_code == 1
    assert "in use" in result.stderr
