"""The same joins by fdj's filter and by a specialist library, timed and checked equal."""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import duckdb
import numpy as np
from driver import Array, Driver, Pairs, Rule, Timed, pairs_of
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist
from sparse_dot_topn import sp_matmul_topn
from threadpoolctl import threadpool_limits

SHARES = (0.0001, 0.001, 0.01)
NEAREST = 10
BLOCK = 512  # left rows at a time, for the peers that make a dense matrix
ROUNDING = 1e-5
LONG_ENOUGH = 8  # seconds, after which a case is not repeated
FEWEST_RATIOS = 5


@dataclass
class Case:
    name: str
    rule: Rule
    peer_name: str
    peer: Callable[[int], Pairs]


def sparse_join(left: Array, right: Array, most: int, cutoff: float, threads: int) -> Pairs:
    found = sp_matmul_topn(left, right, most, threshold=1 - cutoff, n_threads=threads).tocoo()
    return pairs_of(found.row, found.col, 1 - found.data)


def overlap_cases(driver: Driver, distance: str) -> Iterator[Case]:
    definition = f"{distance}(whole)"
    left, right = driver.bags(definition)
    right = right.T.tocsr()
    for share in SHARES:
        rule = [(definition, driver.cutoff_for(definition, share))]
        # The peer needs a limit on each row's pairs, and is given the tightest.
        most = int(np.bincount(driver.filter(rule, 2).pairs.ids >> 32).max()) + 2
        peer = partial(sparse_join, left, right, most, rule[0][1])
        yield Case(f"{distance} ≤ {rule[0][1]:.2f}", rule, "sparse_dot_topn", peer)
    peer = partial(sparse_join, left, right, NEAREST, 1)
    yield Case(f"{distance} rank ≤ {NEAREST}", [(f"{definition} rank", NEAREST)], "sparse_dot_topn", peer)


def joined(parts: list[Pairs]) -> Pairs:
    return Pairs(np.concatenate([p.ids for p in parts]), np.concatenate([p.values for p in parts]))


def edit_join(left: Array, right: Array, cutoff: float, threads: int) -> Pairs:
    left_rows, right_rows = np.flatnonzero(left != ""), np.flatnonzero(right != "")
    choices = right[right_rows].tolist()
    parts = []
    for start in range(0, len(left_rows), BLOCK):
        rows = left_rows[start : start + BLOCK]
        scorer = Levenshtein.normalized_distance
        block = cdist(left[rows].tolist(), choices, scorer=scorer, score_cutoff=cutoff, workers=threads)
        found = np.flatnonzero(block <= cutoff)
        parts.append(
            pairs_of(rows[found // len(choices)], right_rows[found % len(choices)], block.flat[found])
        )
    return joined(parts)


def edit_cases(driver: Driver, column: str) -> Iterator[Case]:
    definition = f"edit({column})"
    left, right = (np.array(table[column], object) for table in (driver.left, driver.right))
    for share in SHARES:
        cutoff = driver.cutoff_for(definition, share)
        peer = partial(edit_join, left, right, cutoff)
        yield Case(f"edit of {column} ≤ {cutoff:.2f}", [(definition, cutoff)], "rapidfuzz", peer)


def vector_join(left: Array, right: Array, cutoff: float, threads: int) -> Pairs:
    parts = []
    with threadpool_limits(threads):
        for start in range(0, len(left), BLOCK):
            block = left[start : start + BLOCK] @ right.T
            found = np.flatnonzero(block >= 1 - cutoff)
            parts.append(pairs_of(start + found // len(right), found % len(right), 1 - block.flat[found]))
    return joined(parts)


def semantic_cases(driver: Driver) -> Iterator[Case]:
    units = driver.vectors / np.linalg.norm(driver.vectors, axis=1, keepdims=True)
    for share in SHARES:
        cutoff = driver.cutoff_for("semantic(vector)", share)
        peer = partial(vector_join, units[: driver.split], units[driver.split :], cutoff)
        yield Case(f"semantic ≤ {cutoff:.2f}", [("semantic(vector)", cutoff)], "NumPy", peer)


WORDS_QUERY = """
    WITH close AS (
        SELECT a.row AS i, b.row AS j, 1 - sum(a.weight * b.weight) AS distance
        FROM l_words a JOIN r_words b USING (token) GROUP BY ALL HAVING distance <= {words})
    SELECT i, j, distance FROM close JOIN l ON l.row = i JOIN r ON r.row = j
    WHERE (l.year IS NULL OR r.year IS NULL OR abs(l.year - r.year) <= 1) AND {authors} <= {edit}"""

# Only what SQL has built in: a hash join, and two functions on the pairs that it yields.
NATIVE_QUERY = """
    SELECT l.row, r.row, 0 FROM l JOIN r ON l.year = r.year WHERE {authors} <= {edit} AND {title} <= {edit}"""


def edit_share(column: str) -> str:
    return f"levenshtein(l.{column}, r.{column}) / greatest(length(l.{column}), length(r.{column}))"


def sql_join(database: duckdb.DuckDBPyConnection, query: str, threads: int) -> Pairs:
    database.execute(f"SET threads = {threads}")
    return pairs_of(*database.execute(query).fetchnumpy().values())


def load_database(driver: Driver) -> duckdb.DuckDBPyConnection:
    database = duckdb.connect()
    database.execute("SET enable_progress_bar = false")
    for name, path, first, bags in zip("lr", driver.paths, (0, driver.split), driver.bags("words(title)")):
        database.execute(
            f"CREATE TABLE {name} AS SELECT id::INTEGER - {first} AS row, title, authors, year::INTEGER AS year "
            "FROM read_csv(?, all_varchar = true, header = true)",
            [str(path)],
        )
        entries = bags.tocoo()
        database.register("entries", {"row": entries.row, "token": entries.col, "weight": entries.data})
        database.execute(f"CREATE TABLE {name}_words AS FROM entries")
    return database


def scaffold_cases(driver: Driver) -> Iterator[Case]:
    database = load_database(driver)
    words, edit = driver.cutoff_for("words(title)", 0.001), 0.7001
    parts = {"words": words, "edit": edit, "authors": edit_share("authors"), "title": edit_share("title")}
    rule = [("words(title)", words), ("number(year) missing-passes", 1), ("edit(authors)", edit)]
    yield Case(
        "words, number and edit", rule, "DuckDB", partial(sql_join, database, WORDS_QUERY.format(**parts))
    )
    rule = [("exact(year)", 0), ("edit(authors)", edit), ("edit(title)", edit)]
    yield Case(
        "exact and two edits", rule, "DuckDB", partial(sql_join, database, NATIVE_QUERY.format(**parts))
    )


def nearest_values(pairs: Pairs) -> Array:
    """Each left row's least distances, in order. Which of several tied rows the peer keeps is arbitrary."""
    order = np.lexsort((pairs.values, pairs.ids >> 32))
    rows = pairs.ids[order] >> 32
    return pairs.values[order][np.arange(len(rows)) - np.searchsorted(rows, rows) < NEAREST]


def same_nearest(ours: Pairs, theirs: Pairs) -> bool:
    mine, other = nearest_values(ours), nearest_values(theirs)
    return len(mine) == len(other) and bool(np.allclose(mine, other, rtol=0, atol=ROUNDING))


def same_pairs(ours: Pairs, theirs: Pairs, cutoff: float) -> bool:
    """The same pairs at the same distances, but for those that the peer's rounding puts across the cutoff."""
    _, mine, other = np.intersect1d(ours.ids, theirs.ids, return_indices=True)
    lone = np.concatenate([np.delete(ours.values, mine), np.delete(theirs.values, other)])
    agree = np.allclose(ours.values[mine], theirs.values[other], rtol=0, atol=ROUNDING)
    return bool(agree and np.all((np.abs(lone - cutoff) < ROUNDING) & (cutoff > 0)))


def check(driver: Driver, case: Case, ours: Pairs, theirs: Pairs) -> None:
    definition, cutoff = case.rule[0]
    if definition.endswith(" rank"):
        distances = driver.values(definition.removesuffix(" rank"), ours.ids)
        equal = same_nearest(Pairs(ours.ids, distances), theirs)
    else:
        equal = same_pairs(ours, theirs, cutoff)
    if not equal or len(ours.ids) == 0:
        raise SystemExit(f"{case.name}: fdj's {len(ours.ids)} pairs differ from the peer's {len(theirs.ids)}")


def time_peer(case: Case, threads: int) -> Timed:
    wall, cpu = time.perf_counter(), time.process_time()
    pairs = case.peer(threads)
    return Timed(pairs, time.perf_counter() - wall, time.process_time() - cpu)


def take_turns(driver: Driver, case: Case, threads: int, runs: int) -> list[tuple[Timed, Timed]]:
    trials: list[tuple[Timed, Timed]] = []
    deadline = time.perf_counter() + LONG_ENOUGH
    while not trials or (len(trials) < runs and time.perf_counter() < deadline):
        trials.append((driver.filter(case.rule, threads), time_peer(case, threads)))
    return trials


def second_thread_gain(driver: Driver, rule: Rule) -> float:
    """A shared host's speed drifts, so each ratio is of two runs back to back."""
    ratios: list[float] = []
    deadline = time.perf_counter() + LONG_ENOUGH
    while len(ratios) < FEWEST_RATIOS or time.perf_counter() < deadline:
        ratios.append(driver.filter(rule, 1).wall / driver.filter(rule, 2).wall)
    return statistics.median(ratios)


def table_row(driver: Driver, case: Case, runs: int, clock: str) -> list[str]:
    cells = []
    for threads in (1, 2):
        trials = take_turns(driver, case, threads, runs)
        check(driver, case, trials[0][0].pairs, trials[0][1].pairs)
        ours, theirs = (min(getattr(timed, clock) for timed in side) for side in zip(*trials, strict=True))
        cells += [f"{ours:.3f}", f"{theirs:.3f}", f"{theirs / ours:.1f}x"]
    passed = f"{100 * len(trials[0][0].pairs.ids) / driver.pair_count:.2g}%"
    return [case.name, passed, case.peer_name, *cells, f"{second_thread_gain(driver, case.rule):.2f}x"]


def main() -> None:
    groups: dict[str, Callable[[Driver], Iterator[Case]]] = {
        "words": partial(overlap_cases, distance="words"),
        "grams": partial(overlap_cases, distance="grams"),
        "edit-authors": partial(edit_cases, column="authors"),
        "edit-title": partial(edit_cases, column="title"),
        "semantic": semantic_cases,
        "scaffold": scaffold_cases,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", choices=groups)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--clock", choices=("wall", "cpu"), default="wall")
    options = parser.parse_args()
    if not (options.data / "left.csv").exists():
        raise SystemExit(
            f"{options.data} is missing; set DATA to the folder of data sets (docs/benchmarks.md)"
        )
    print(
        "| Rule | Passes | Peer | fdj, 1 thread | Peer | Gain | fdj, 2 threads | Peer | Gain | 2 threads over 1 |"
    )
    print("|---|--:|---|--:|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        driver = Driver(options.program, options.data, Path(folder))
        for name in [options.only] if options.only else groups:
            for case in groups[name](driver):
                print("|", " | ".join(table_row(driver, case, options.runs, options.clock)), "|", flush=True)
        driver.close()
    print(f"\nSeconds of {options.clock} time, best of up to {options.runs}. Every result equals the peer's.")


if __name__ == "__main__":
    main()
