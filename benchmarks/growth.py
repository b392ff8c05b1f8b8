#!/usr/bin/env python3
"""Shows how time and memory grow when one side of a job becomes ten times as large.

Times are processor time on one thread, which other work on the machine disturbs least. The tables
take about 1 GB in the build folder.
"""
import argparse
import resource
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import cycle, islice
from math import sin
from pathlib import Path
from random import Random

import simulated
from bench import ROOT, Bench, Cost
from jobs import SMOOTH

DISTINCT_ROWS = 100_000


def smooth_rows(n_rows: int) -> Iterator[str]:
    """The smooth job's rows over and over, which is far quicker than drawing new ones."""
    header, *rows = simulated.smooth(DISTINCT_ROWS)
    yield header
    yield from islice(cycle(rows), n_rows)


def level_rows(n_levels: int, n_rows: int = 200_000) -> Iterator[str]:
    """A factor whose levels have five different effects."""
    rng = Random(n_levels)
    yield "y,g"
    for i in range(n_rows):
        yield f"{rng.gauss(i % n_levels % 5, 1):.4f},L{i % n_levels}"


def term_rows(n_columns: int, n_rows: int = 20_000) -> Iterator[str]:
    """Each column bends the mean."""
    rng = Random(n_columns)
    yield ",".join(["y", *(f"x{j}" for j in range(n_columns))])
    for _ in range(n_rows):
        x = [rng.random() for _ in range(n_columns)]
        y = rng.gauss(sum(sin(6 * value) for value in x), 1)
        yield ",".join(f"{value:.4f}" for value in [y, *x])


def rows_table(bench: Bench, n_rows: int) -> Path:
    return bench.generated(f"repeated-{n_rows}.csv", lambda: smooth_rows(n_rows))


def fit_rows(bench: Bench, n_rows: int) -> list[object]:
    return ["fit", rows_table(bench, n_rows), *SMOOTH]


def stream(command: str) -> Callable[[Bench, int], list[object]]:
    def arguments(bench: Bench, n_rows: int) -> list[object]:
        model = bench.scratch("repeated.json")
        bench.lss(*fit_rows(bench, DISTINCT_ROWS), "-o", model)
        return [command, model, rows_table(bench, n_rows), "-o", "/dev/null"]
    return arguments


def fit_levels(*model: str) -> Callable[[Bench, int], list[object]]:
    def arguments(bench: Bench, n_levels: int) -> list[object]:
        table = bench.generated(f"levels-{n_levels}.csv", lambda: level_rows(n_levels))
        return ["fit", table, *model]
    return arguments


def fit_smooths(bench: Bench, n_terms: int) -> list[object]:
    table = bench.generated(f"terms-{n_terms}.csv", lambda: term_rows(n_terms))
    return ["fit", table, "y ~ " + " + ".join(f"s(x{j})" for j in range(n_terms))]


def fit_columns(bench: Bench, n_columns: int) -> list[object]:
    table = bench.generated(f"columns-{n_columns}.csv", lambda: simulated.wide(1000, n_columns))
    return ["fit", table, "y ~ la(.)", "--family", "BI"]


@dataclass
class Series:
    unit: str
    sizes: list[int]
    arguments: Callable[[Bench, int], list[object]]


SERIES = {
    "fit": Series("rows", [100_000, 1_000_000, 10_000_000], fit_rows),
    **{command: Series("rows", [100_000, 1_000_000], stream(command))
       for command in ["predict", "residuals", "score"]},
    "factor": Series("levels", [100, 1000, 10_000], fit_levels("y ~ g")),
    "random": Series("levels", [500, 5000, 50_000], fit_levels("y ~ re(g)")),
    "fused": Series("levels", [50, 500], fit_levels("y ~ la(g, fuse=nominal)")),
    "smooths": Series("terms", [4, 40], fit_smooths),
    "lasso": Series("columns", [500, 5000], fit_columns),
}


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(bench: Bench, arguments: list[object]) -> Cost:
    before = processor_seconds()
    cost = bench.run(bench.build / "cli" / "lss", *arguments, "--quiet")
    return Cost(processor_seconds() - before, cost.megabytes)


def print_series(bench: Bench, name: str) -> None:
    series = SERIES[name]
    last: Cost | None = None
    for size in series.sizes:
        cost = measure(bench, series.arguments(bench, size))
        cells = [name, f"{size:,} {series.unit}", f"{cost.seconds:.3g} s",
                 f"{cost.seconds / last.seconds:.1f}×" if last else "",
                 f"{cost.megabytes:,.0f} MB" if cost.megabytes else "",
                 f"{cost.megabytes / last.megabytes:.1f}×"
                 if last and last.megabytes and cost.megabytes else ""]
        print("| " + " | ".join(cells) + " |", flush=True)
        last = cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"{', '.join(SERIES)} (all)")
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="the build folder")
    options = parser.parse_args()
    for name in options.jobs:
        if name not in SERIES:
            parser.error(f"there is no job '{name}'")
    bench = Bench(options.build, ROOT, threads=1, repeats=1, alone=True, yardstick_seconds=None)
    print("| Job | Size | Time | Growth | Peak | Growth |\n|---|---|---|---|---|---|")
    for name in options.jobs or SERIES:
        print_series(bench, name)


if __name__ == "__main__":
    main()
