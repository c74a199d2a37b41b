"""Whole joins through the fdj program, with an answer key as the judge.

A child's peak memory starts from its parent's, so all heavy work is left to other processes.
"""

import argparse
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).parent
MB = 1e6
THREADS = "2"
STOPPED = 3
SIZES = (10_000, 100_000)
METHODS = {"ladder": [], "single": ["--lineup", "off"], "sweep": ["--method", "sweep"]}

FLOOD_SCRIPT = "design\nadd same exact(kind)\nscaffold same\ncalibrate\njoin\n"
FLOOD_ROWS = 100_000
FLOOD_STOPS = (100 * MB, 250 * MB)  # sizes of the session file


@dataclass
class Usage:
    wall: float
    cpu: float
    memory: float
    stopping: float  # seconds from the interrupt to the exit


@dataclass
class Join:
    usage: Usage
    summary: dict[str, Any]
    session: float


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def print_head(*names: str) -> None:
    print_row(*names)
    print("|---|" + "--:|" * (len(names) - 1))


def is_running(process: subprocess.Popen[bytes]) -> bool:
    return os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT) is None


class Bench:
    def __init__(self, program: Path, folder: Path) -> None:
        self.program = program.resolve()
        self.folder = folder
        self.session = folder / "session.fdj"

    def run(self, *words: object, interrupt_when: Callable[[], bool] | None = None) -> Usage:
        log = self.folder / "log"
        environment = {"HOME": str(self.folder), "FDJ_THREADS": THREADS}
        start = interrupted = time.perf_counter()
        with log.open("wb") as errors:
            command = [str(word) for word in (self.program, *words)]
            process = subprocess.Popen(command, stdout=errors, stderr=errors, env=environment)
        if interrupt_when:
            while is_running(process) and not interrupt_when():
                time.sleep(0.05)
            interrupted = time.perf_counter()
            os.kill(process.pid, signal.SIGINT)
        _, status, usage = os.wait4(process.pid, 0)
        end = time.perf_counter()
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != (STOPPED if interrupt_when else 0):
            raise SystemExit(f"{log.read_text()}fdj {words[0]} ended with status {process.returncode}")
        return Usage(end - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024, end - interrupted)

    def join(
        self, data: Path, seed: int, *flags: object, interrupt_when: Callable[[], bool] | None = None
    ) -> Join:
        summary = self.folder / "summary.json"
        self.session.unlink(missing_ok=True)
        usage = self.run(
            *("join", data / "left.csv", data / "right.csv", "--on", "The two entries cite the same paper."),
            *("--judge", f"key:{data / 'matches.csv'}", "--proposer", "builtin", "--seed", seed),
            *("--session", self.session, "--output", self.folder / "found.csv", "--summary", summary, *flags),
            interrupt_when=interrupt_when,
        )
        return Join(usage, json.loads(summary.read_text()), self.session.stat().st_size)

    def reopen(self) -> Usage:
        """Loads the session as the workbench does, and writes only the undecided pairs, which are none."""
        return self.run("export", self.session, "--shape", "undecided", "--output", self.folder / "open.csv")

    def synthesise(self, rows: int, *shared: str) -> Path:
        subprocess.run(
            [sys.executable, "-B", HERE / "synthetic.py", self.folder, str(rows), *shared], check=True
        )
        return self.folder


def usage_cells(usage: Usage) -> list[str]:
    return [f"{usage.wall:.1f} s", f"{usage.cpu:.1f} s", f"{usage.memory / MB:,.0f} MB"]


def whole_join(bench: Bench, options: argparse.Namespace) -> None:
    if not (options.data / "left.csv").exists():
        raise SystemExit(
            f"{options.data} is missing; set DATA to the folder of data sets (docs/benchmarks.md)"
        )
    print_head("Run", "Time", "CPU", "Peak memory", "Judged", "Recall")
    for seed in range(1, options.runs + 1):
        join = bench.join(options.data, seed)
        figures = f"{join.summary['judge_calls']:,}", f"{join.summary['true_recall']:.3f}"
        print_row(f"`fdj join`, seed {seed}", *usage_cells(join.usage), *figures)
    command = [sys.executable, "-B", str(HERE / "three_passes.py"), str(options.data), THREADS]
    peer = min(
        (json.loads(subprocess.check_output(command)) for _ in range(options.runs)), key=lambda t: t["wall"]
    )
    print_row(
        f"sparse_dot_topn, best of {options.runs}",
        f"{peer['wall']:.1f} s",
        f"{peer['cpu']:.1f} s",
        "",
        "",
        "",
    )


def scale(bench: Bench, _: argparse.Namespace) -> None:
    print_head(
        "Method", "Rows a side", "Time", "CPU", "Peak memory", "Session file", "Judged", "Reopening", "Recall"
    )
    for rows in SIZES:
        data = bench.synthesise(rows)
        for method, flags in METHODS.items():
            join = bench.join(data, 1, *flags)
            print_row(
                *(method, f"{rows:,}", *usage_cells(join.usage), f"{join.session / MB:.1f} MB"),
                *(f"{join.summary['judge_calls']:,}", f"{bench.reopen().wall:.2f} s"),
                f"{join.summary['true_recall']:.3f}",
            )


def flood(bench: Bench, _: argparse.Namespace) -> None:
    data = bench.synthesise(FLOOD_ROWS, "kind=paper")
    script = bench.folder / "script.txt"
    script.write_text(FLOOD_SCRIPT)
    print_head("Session file at Ctrl-C", "Time", "CPU", "Peak memory", "Survivors judged", "Stopping")
    for size in FLOOD_STOPS:

        def is_large(size: float = size) -> bool:
            return bench.session.exists() and bench.session.stat().st_size >= size

        join = bench.join(data, 1, "--script", script, interrupt_when=is_large)
        judged = join.summary["judge_calls_by_stage"]["join"]
        if judged == 0:
            raise SystemExit("the interrupt came before the filter had started")
        print_row(
            f"{size / MB:.0f} MB", *usage_cells(join.usage), f"{judged:,}", f"{join.usage.stopping:.2f} s"
        )


def main() -> None:
    benchmarks = {"join": whole_join, "scale": scale, "flood": flood}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("benchmark", choices=benchmarks)
    parser.add_argument("program", type=Path)
    parser.add_argument("--data", type=Path)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        benchmarks[options.benchmark](Bench(options.program, Path(folder)), options)


if __name__ == "__main__":
    main()
