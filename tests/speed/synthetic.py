"""Two synthetic bibliographies of any size. The second holds damaged copies of most entries of the first.

Usage: synthetic.py FOLDER ROWS [COLUMN=VALUE]..., where every row has that value in that further column.
"""

import csv
import itertools
import random
import sys
from pathlib import Path

COPIED = 0.7
FOLLOW_UPS = 0.2  # entries with the authors and half the title of the one before, as near misses


class Language:
    """Invented words, the nth of which is drawn in proportion to 1 / (n + offset)."""

    def __init__(self, rng: random.Random, size: int, offset: int) -> None:
        starts = [*"bcdfghklmnprstvw", "st", "tr", "ch", "pl", "gr", ""]
        syllables = [a + b + c for a in starts for b in "aeiou" for c in ("", "", "n", "r", "s", "l")]
        self.rng = rng
        self.words = [
            "".join(rng.choices(syllables, k=1 if n < 20 else rng.randint(2, 3))) for n in range(size)
        ]
        self.totals = list(itertools.accumulate(1 / (n + offset) for n in range(size)))

    def draw(self, count: int) -> list[str]:
        return self.rng.choices(self.words, cum_weights=self.totals, k=count)


class Library:
    def __init__(self) -> None:
        self.rng = random.Random(1)
        self.words = Language(self.rng, 50_000, 2)
        self.names = Language(self.rng, 30_000, 30)
        self.venues = Language(self.rng, 300, 3)

    def entry(self, before: list[str] | None) -> list[str]:
        rng = self.rng
        title = self.words.draw(rng.randint(4, 11))
        authors = ", ".join(
            f"{rng.choice('ABCDEJKLMPRST')} {n.title()}" for n in self.names.draw(rng.randint(1, 4))
        )
        if before and rng.random() < FOLLOW_UPS:
            title, authors = before[0].split()[:4] + title[4:], before[1]
        return [" ".join(title), authors, " ".join(self.venues.draw(2)).title(), str(rng.randint(1980, 2024))]

    def misspelt(self, word: str) -> str:
        at = self.rng.randrange(len(word))
        return word[:at] + self.rng.choice(["", "e", "t"]) + word[at + 1 :]

    def damaged(self, entry: list[str]) -> list[str]:
        rng = self.rng
        title, authors, venue, year = entry
        words = [self.misspelt(w) if rng.random() < 0.1 else w for w in title.split() if rng.random() > 0.1]
        names = authors.split(", ")[: rng.randint(1, 4)]
        return [
            " ".join(words),
            ", ".join(names),
            *(cell if rng.random() > 0.3 else "" for cell in (venue, year)),
        ]


def write_csv(path: Path, rows: list[list[str]]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)


def write_join(folder: Path, rows: int, shared: dict[str, str]) -> None:
    """Writes left.csv, right.csv and matches.csv."""
    library = Library()
    left, right, matches = [], [], [["left_id", "right_id"]]
    entry = None
    for row in range(rows):
        entry = library.entry(entry)
        copied = library.rng.random() < COPIED
        left.append([f"L{row}", *shared.values(), *entry])
        right.append(
            [f"R{row}", *shared.values(), *library.damaged(entry if copied else library.entry(entry))]
        )
        if copied:
            matches.append([f"L{row}", f"R{row}"])
    library.rng.shuffle(right)
    header = ["id", *shared, "title", "authors", "venue", "year"]
    write_csv(folder / "left.csv", [header, *left])
    write_csv(folder / "right.csv", [header, *right])
    write_csv(folder / "matches.csv", matches)


if __name__ == "__main__":
    write_join(Path(sys.argv[1]), int(sys.argv[2]), dict(word.split("=", 1) for word in sys.argv[3:]))
