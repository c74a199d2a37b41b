"""Prints, as JSON, the seconds that sparse_dot_topn takes for three top-10 passes over whole-record 3-grams.

Usage: three_passes.py FOLDER THREADS
"""

import csv
import json
import sys
import time
from pathlib import Path

import numpy as np
from sklearn.feature_extraction.text import TfidfVectorizer
from sparse_dot_topn import sp_matmul_topn

PASSES = 3
NEAREST = 10


def whole_records(path: Path) -> list[str]:
    with path.open(newline="", encoding="utf-8") as file:
        return [" ".join(cell for name, cell in row.items() if name != "id") for row in csv.DictReader(file)]


def main() -> None:
    left, right = (whole_records(Path(sys.argv[1], name)) for name in ("left.csv", "right.csv"))
    vectorizer = TfidfVectorizer(analyzer="char_wb", ngram_range=(3, 3), dtype=np.float32)
    bags = vectorizer.fit_transform(left + right)
    queries, index = bags[: len(left)], bags[len(left) :].T.tocsr()
    wall, cpu = time.perf_counter(), time.process_time()
    for _ in range(PASSES):
        sp_matmul_topn(queries, index, NEAREST, n_threads=int(sys.argv[2]))
    print(json.dumps({"wall": time.perf_counter() - wall, "cpu": time.process_time() - cpu}))


if __name__ == "__main__":
    main()
