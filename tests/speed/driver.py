"""fdj's filter as a child process, over tables that every library reads alike."""

import base64
import csv
import json
import subprocess
import threading
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix

Array = Any
Table = dict[str, list[str]]
Rule = Sequence[tuple[str, float]]

SAMPLE = 2_000_000
DIMENSIONS = 384
VECTOR_PEAK = 90
LONGEST_SPELLING = 256


@dataclass
class Pairs:
    """Left rows in the high half of each id. Values are the distances under the rule's first clause."""

    ids: Array
    values: Array


@dataclass
class Timed:
    pairs: Pairs
    wall: float
    cpu: float


def pairs_of(left: Array, right: Array, values: Array) -> Pairs:
    return Pairs(np.asarray(left, np.int64) << 32 | np.asarray(right, np.int64), np.asarray(values))


def plain(text: str) -> str:
    """The peers fold nothing, and DuckDB counts edits in bytes."""
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    return " ".join(letters.split())[:LONGEST_SPELLING].strip()


def read_table(path: Path, first_number: int) -> Table:
    with path.open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    table = {name: [plain(row[name]) for row in rows] for name in ("title", "authors", "venue", "year")}
    table["year"] = [year if year.isdigit() else "" for year in table["year"]]
    table["whole"] = [" ".join(cells) for cells in zip(*table.values(), strict=True)]
    table["id"] = [str(first_number + row) for row in range(len(rows))]
    table["vector"] = [f"v{number}" for number in table["id"]]
    return table


def write_table(table: Table, path: Path) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows([list(table), *zip(*table.values(), strict=True)])


def synthetic_vectors(count: int) -> Array:
    """Random, and already rounded as fdj rounds embeddings, so that NumPy is given the same numbers."""
    vectors = np.random.default_rng(1).standard_normal((count, DIMENSIONS), np.float32)
    return np.rint(vectors * (VECTOR_PEAK / np.abs(vectors).max(axis=1, keepdims=True))).astype("<f4")


def serve_vectors(vectors: Array) -> str:
    """Starts a loopback server that embeds the text "v7" as vectors[7], and returns its address."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            rows = [vectors[int(text[1:])] for text in request["input"]]
            packed = request.get("encoding_format") == "base64"
            data = [
                {"index": index, "embedding": base64.b64encode(row).decode() if packed else row.tolist()}
                for index, row in enumerate(rows)
            ]
            body = json.dumps({"data": data}).encode()
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, format: str, *args: Any) -> None:
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return f"http://127.0.0.1:{server.server_port}/v1"


class Driver:
    def __init__(self, program: Path, data: Path, folder: Path) -> None:
        self.left = read_table(data / "left.csv", 0)
        self.split = len(self.left["id"])
        self.right = read_table(data / "right.csv", self.split)
        self.rows = self.split + len(self.right["id"])
        self.pair_count = self.split * len(self.right["id"])
        self.vectors = synthetic_vectors(self.rows)
        self.paths = [folder / "left.csv", folder / "right.csv"]
        self.scratch = folder / "result"
        write_table(self.left, self.paths[0])
        write_table(self.right, self.paths[1])
        command = [str(word) for word in (program, *self.paths, self.scratch, serve_vectors(self.vectors))]
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env={"HOME": str(folder)}
        )

    def close(self) -> None:
        self.process.communicate()

    def ask(self, *words: object) -> list[str]:
        assert self.process.stdin and self.process.stdout
        print(*words, sep="\t", file=self.process.stdin, flush=True)
        reply: list[str] = self.process.stdout.readline().split()
        if not reply:
            raise SystemExit("the filter's driver failed")
        return reply

    def values(self, definition: str, ids: Array) -> Array:
        ids.tofile(self.scratch)
        self.ask("values", definition)
        return np.fromfile(self.scratch, np.float32)

    def cutoff_for(self, definition: str, share: float) -> float:
        """Passes about that share of the pairs, and lies clear of the ratios at which edit distances tie."""
        left, right = np.divmod(
            np.random.default_rng(1).integers(self.pair_count, size=SAMPLE), self.rows - self.split
        )
        values = np.sort(self.values(definition, left << 32 | right))
        return float(values[int(share * len(values))]) + 2e-5

    def bags(self, definition: str) -> tuple[Any, Any]:
        tokens = int(self.ask("bags", definition)[0])
        entries = np.fromfile(self.scratch, [("row", "i4"), ("token", "i4"), ("weight", "f4")])
        matrix = csr_matrix((entries["weight"], (entries["row"], entries["token"])), (self.rows, tokens))
        return matrix[: self.split], matrix[self.split :]

    def filter(self, rule: Rule, threads: int) -> Timed:
        count, wall, cpu = self.ask("filter", threads, *(word for clause in rule for word in clause))
        ids = np.fromfile(self.scratch, np.int64, int(count))
        values = np.fromfile(self.scratch, np.float32, offset=ids.nbytes)[:: len(rule)]
        return Timed(Pairs(ids, values), float(wall), float(cpu))
