"""Times the workbench from a key's arrival to the frame that shows its effect, on a pseudo-terminal."""

import argparse
import fcntl
import os
import re
import select
import struct
import subprocess
import sys
import tempfile
import termios
import time
from pathlib import Path

ROWS, COLUMNS = 40, 140
PATIENCE = 15
QUIET = 0.004
TARGET = 0.050
CONTROLS = re.compile(rb"\x1b(\[[0-9;?]*[@-~]|\(.)")


class Workbench:
    """The program under test, and the terminal's end of it."""

    def __init__(self, program: str, data: Path, home: str, method: str) -> None:
        self.terminal, other = os.openpty()
        fcntl.ioctl(other, termios.TIOCSWINSZ, struct.pack("4H", ROWS, COLUMNS, 0, 0))
        tables = [str(path) for path in (data / "left.csv", data / "right.csv") if path.exists()]
        options = ["--on", "They match.", "--judge", f"key:{data / 'matches.csv'}", "--seed", "1"]
        self.process = subprocess.Popen(
            [program, *tables, *options, "--session", f"{home}/bench.fdj", "--method", method],
            stdin=other,
            stdout=other,
            stderr=subprocess.DEVNULL,
            env={"HOME": home, "TERM": "xterm-256color", "LC_ALL": "C.UTF-8"},
        )
        os.close(other)
        self.shown = b""

    def read(self, seconds: float) -> bool:
        ready = bool(select.select([self.terminal], [], [], seconds)[0])
        if ready:
            self.shown += os.read(self.terminal, 1 << 16)
        return ready

    def has_shown(self, text: str) -> bool:
        return text.encode() in CONTROLS.sub(b"", self.shown)

    def press(self, keys: str, effect: str) -> float:
        """Returns the seconds until `effect` is written. Curses writes only what has changed."""
        while self.read(QUIET):
            pass
        self.shown = b""
        start = time.perf_counter()
        os.write(self.terminal, keys.encode())
        while not self.has_shown(effect):
            if not self.read(PATIENCE) or time.perf_counter() - start > PATIENCE:
                raise TimeoutError(f"{effect!r} never followed {keys!r}")
        return time.perf_counter() - start

    def await_text(self, text: str) -> None:
        """Ctrl-L has the whole screen written again."""
        while self.press("\f", "help") and not self.has_shown(text):
            time.sleep(0.5)

    def is_busy(self) -> bool:
        self.press("\f", "help")
        return self.has_shown("cancel")

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rsplit(")", 1)[1].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def moves(bench: Workbench, span: int) -> list[float]:
    """Down and up again within one page, so that the marker and the detail change with every key."""
    return [bench.press(key, "▸") for key in "j" * span + "k" * span]


def pair_moves(bench: Workbench, page: int) -> list[float]:
    """Pages down and then up, which leaves the selection in the top row."""
    bench.press("1g" + "\x06" * (page + 1) + "\x02\f", "help")
    return moves(bench, 5)


def feature_moves(bench: Workbench) -> list[float]:
    bench.press("2g\f", "help")
    return moves(bench, 2)


def nudges(bench: Workbench) -> list[float]:
    """A key between the nudges greys the message, so that each writes it anew."""
    times = []
    for key in "++--":
        bench.press("3\f", "help")
        times.append(bench.press(key, "Pinned"))
    return times


def glances(bench: Workbench) -> list[float]:
    """To the help and back, over the list that the job is filling. Its rows move under any marker."""
    bench.press(":list recent\r\f", "help")
    times = [bench.press(key, effect) for key, effect in [("?", "everywhere"), ("q", "Features")] * 3]
    bench.press(":list sample\r\f", "help")
    return times


def report(what: str, times: list[float]) -> bool:
    if not times:
        sys.exit("the job ended before any key was timed; use a larger data set")
    times.sort()
    median, high, worst = (times[min(int(share * len(times)), len(times) - 1)] for share in (0.5, 0.99, 1))
    print(f"{what:34}{len(times):6}{median * 1e3:9.1f}{high * 1e3:9.1f}{worst * 1e3:9.1f}", flush=True)
    return high <= TARGET


def round_during_job(bench: Workbench) -> list[list[float]] | None:
    """The job's end moves the focus, so the round in which it ends is dropped."""
    try:
        samples = [glances(bench), pair_moves(bench, 0), feature_moves(bench), nudges(bench)]
    except TimeoutError:
        if bench.is_busy():
            raise
        return None
    return samples if bench.is_busy() else None


def measure(bench: Workbench, method: str, pause: float) -> bool:
    bench.await_text("to decide.")
    bench.press("A", "Accepted")
    print(f"{'milliseconds':34}{'keys':>6}{'median':>9}{'99%':>9}{'worst':>9}")
    met = report("next pair", [t for page in range(30) for t in pair_moves(bench, page)])
    met &= report("next feature", [t for _ in range(75) for t in feature_moves(bench)])
    met &= report("nudge", [t for _ in range(75) for t in nudges(bench)])

    # A high target makes the job last long enough.
    bench.press("U", "Unpinned")
    bench.press(":set recall 0.99\r", "Set")
    bench.press("r" if method == "sweep" else "c", "cancel")
    during: dict[str, list[float]] = {
        f"{what}, while a job runs": [] for what in ("help", "next pair", "next feature", "nudge")
    }
    for _ in range(75):
        time.sleep(pause)
        if not (samples := round_during_job(bench)):
            break
        for times, more in zip(during.values(), samples):
            times += more
    for what, times in during.items():
        met &= report(what, times)

    bench.press("\x03\f", "help")
    bench.await_text("Next:")
    before = bench.cpu_seconds()
    time.sleep(10)
    print(f"CPU time in 10 idle seconds: {bench.cpu_seconds() - before:.2f} s")
    return met


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("data", type=Path, help="a folder with left.csv, right.csv and matches.csv")
    parser.add_argument("--method", choices=["sweep", "ladder"], default="sweep")
    parser.add_argument("--pause", type=float, default=0, help="seconds between rounds of keys in a long job")
    arguments = parser.parse_args()
    if not (arguments.data / "matches.csv").exists():
        sys.exit(f"{arguments.data} holds no data set; set DATA to the folder of data sets")
    with tempfile.TemporaryDirectory() as home:
        bench = Workbench(arguments.program, arguments.data, home, arguments.method)
        try:
            met = measure(bench, arguments.method, arguments.pause)
        finally:
            bench.process.kill()
            bench.process.wait()
    sys.exit(0 if met else f"the 99th percentile is above {TARGET * 1e3:.0f} ms")


if __name__ == "__main__":
    main()
