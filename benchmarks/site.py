"""Times the site's answers one at a time, and then under 20 clients. All of it is on loopback."""

import random
import sqlite3
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import httpx

from tests.servers import serving

ROUNDS, CLIENTS, SECONDS = 20, 20, 30


def routes(db):
    """For each kind of request, routes that are drawn at random from the database."""
    rng, kinds = random.Random(0), {"filtered JSON": [], "look-up JSON": [], "HTML": []}
    with closing(sqlite3.connect(db)) as connection:
        (last,) = connection.execute("select max(id) from cells").fetchone()
        for _ in range(ROUNDS):
            query = "select book, address, table_id, quantity, coalesce(line, 1) from cells where id >= ?"
            book, address, table, quantity, line = connection.execute(query, [rng.randrange(last)]).fetchone()
            verdict = rng.choice(["suspect", "repaired", "missing"])
            given = rng.choice([f"flow={rng.uniform(1, 20):.2f}cfs", f"slope={rng.uniform(1, 9):.1f}m/km"])
            pipe = f"diameter={rng.choice([8, 12, 16, 20, 24, 36])}in&{given}"
            kinds["filtered JSON"] += [
                f"/friction/cells.json?book={book}&verdict={verdict}&quantity={quantity}",
                f"/friction/cells.json?book={book}&line={line}",
                f"/friction/cells.json?table_id={table}",
                f"/friction/errata.json?book={book}&verdict={verdict}",
                f"/friction/pipe_flows.json?book={book}&diameter_m=0.6096",
            ]
            kinds["look-up JSON"].append(f"/lookup.json?{pipe}")
            kinds["HTML"] += ["/", f"/books/{book}", f"/tables/{table}", f"/cells/{address}", f"/lookup?{pipe}"]
            kinds["HTML"] += ["/errata", f"/errata?book={book}&verdict={verdict}", f"/friction/cells?table_id={table}"]
    return kinds


def timed(client, route):
    start = time.perf_counter()
    client.get(route).raise_for_status()
    return 1000 * (time.perf_counter() - start), route


def crowd(address, choices):
    end = time.monotonic() + SECONDS

    def visit(seed):
        rng, seen = random.Random(seed), Counter()
        with httpx.Client(base_url=address, timeout=20, trust_env=False) as client:
            while time.monotonic() < end and seen.total() < 5000:
                try:
                    seen[client.get(rng.choice(choices)).status_code] += 1
                except httpx.HTTPError as error:
                    seen[type(error).__name__] += 1
        return seen

    with ThreadPoolExecutor(CLIENTS) as pool:
        return sum(pool.map(visit, range(CLIENTS)), Counter())


def main(*databases):
    for db in databases:
        kinds = routes(db)
        with serving("--db", db) as client:
            client.get("/health")
            for kind, own in kinds.items():
                times = sorted(timed(client, route) for route in own)
                (median, _), (slow, route) = times[len(times) // 2], times[int(0.95 * len(times))]
                print(f"{db.stem}, {kind}: median {median:.0f} ms, 95% within {slow:.0f} ms ({route})")
            seen = crowd(client.base_url, [route for own in kinds.values() for route in own])
            print(
                f"{db.stem}, {CLIENTS} clients: {seen[200]:,} answers, {seen.total() - seen[200]} errors",
                flush=True,
            )
