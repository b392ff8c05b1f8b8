"""What the studies share: the command line, parallel runs, Monte Carlo errors and tables."""
import argparse
import csv
import math
import random
import statistics
import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from program import Failure, Row

Result = TypeVar("Result")
Scores = dict[str, dict[str, float]]  # Of one run: by method, then by measure.


@dataclass
class Data:
    """A file of real data: its option, the columns that are used, and where to get it."""
    option: str
    columns: Sequence[str]
    source: str

    def read(self, file: Path) -> list[Row]:
        """The rows without a gap."""
        try:
            with file.open(encoding="utf-8-sig", newline="") as stream:
                reader = csv.DictReader(stream, restval="")
                missing = [name for name in self.columns if name not in (reader.fieldnames or [])]
                rows = [row for row in reader if not {"", "NA"} & set(map(str, row.values()))]
        except (OSError, UnicodeError, csv.Error) as error:
            raise Failure(f"cannot read {file}: {error}") from None
        if missing or not rows:
            raise Failure(f"{file} needs complete rows with the columns {', '.join(self.columns)}")
        return rows


@dataclass
class Settings:
    runs: int
    workers: int
    output: Path
    rows: list[Row]  # The part's real data, if it has any.

    def repeat(self, run: Callable[[int], Result]) -> list[Result]:
        """One run for each seed from 1. The results do not depend on the number of workers."""
        with ProcessPoolExecutor(self.workers) as pool:
            return list(pool.map(run, range(1, self.runs + 1)))


@dataclass
class Part:
    name: str
    run: Callable[[Settings], None]
    runs: int = 1
    data: Data | None = None


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def main(description: str, parts: Sequence[Part]) -> None:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--part", action="append", choices=[part.name for part in parts],
                        help="run only this part; may be repeated")
    parser.add_argument("--runs", type=positive, metavar="N", help="runs, splits or resamples (%s)"
                        % ", ".join(f"{part.name} {part.runs}" for part in parts if part.runs > 1))
    parser.add_argument("--workers", type=positive, default=2, metavar="N", help="processes (2)")
    parser.add_argument("--output", "-o", type=Path, default=Path("plots"), metavar="FOLDER",
                        help="where the plots go (plots)")
    for option, source in {p.data.option: p.data.source for p in parts if p.data}.items():
        parser.add_argument(f"--{option}", type=Path, metavar="CSV", help=source)
    options = parser.parse_args()
    try:
        options.output.mkdir(parents=True, exist_ok=True)
        for part in parts:
            if not options.part or part.name in options.part:
                run_part(part, options)
    except (Failure, OSError) as failure:
        sys.exit(f"{parser.prog}: {failure}")


def run_part(part: Part, options: argparse.Namespace) -> None:
    print(f"## {part.name}\n", flush=True)
    rows = []
    if part.data:
        file = getattr(options, part.data.option)
        if not file:
            print(f"Skipped: it needs --{part.data.option} CSV, {part.data.source}.\n")
            return
        rows = part.data.read(file)
    part.run(Settings(options.runs or part.runs, options.workers, options.output, rows))


def split(rows: Sequence[Row], n_training: int, seed: int) -> tuple[list[Row], list[Row]]:
    shuffled = random.Random(seed).sample(rows, len(rows))
    return shuffled[:n_training], shuffled[n_training:]


def poisson(rng: random.Random, mean: float) -> int:
    """The arrivals of a unit Poisson process up to time `mean`, taken many at a time."""
    count = 0
    while True:
        batch = max(1, int(0.8 * mean))
        time = rng.gammavariate(batch, 1)
        if time > mean:  # The batch's earlier arrivals are uniform on (0, time).
            return count + sum(rng.random() * time < mean for _ in range(batch - 1))
        count, mean = count + batch, mean - time


def poisson_deviance(y: float, mean: float) -> float:
    return 2 * ((y * math.log(y / mean) if y else 0) - y + mean)


def values(results: Iterable[Scores], method: str, measure: str) -> list[float]:
    return [scores[method][measure] for scores in results]


def gaps(results: Iterable[Scores], method: str, rival: str, measure: str) -> list[float]:
    """Run by run, which takes out the noise that the two methods share."""
    return [scores[method][measure] - scores[rival][measure] for scores in results]


def mean(sample: Sequence[float], digits: int = 3) -> str:
    """The mean, and its standard error."""
    error = statistics.stdev(sample) / math.sqrt(len(sample)) if len(sample) > 1 else math.nan
    return f"{statistics.fmean(sample):.{digits}f} ± {error:.{digits}f}"


def median_error(sample: Sequence[float]) -> float:
    """The standard error of the median, from 500 resamples."""
    rng = random.Random(1)
    medians = [statistics.median(rng.choices(sample, k=len(sample))) for _ in range(500)]
    return statistics.stdev(medians) if len(sample) > 1 else math.nan


def median(sample: Sequence[float], digits: int = 2) -> str:
    return f"{statistics.median(sample):.{digits}f} ± {median_error(sample):.{digits}f}"


def show(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints an aligned table, which is also Markdown."""
    cells = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, texts)) for texts in zip(*cells)]
    cells.insert(1, ["-" * width for width in widths])
    lines = ["| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in cells]
    print(title, "", *lines, "", sep="\n", flush=True)
