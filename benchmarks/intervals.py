#!/usr/bin/env python3
"""How often the 95% bands of smooths cover the truth, and how often noise passes for an effect."""
import argparse
import csv
import io
import json
import math
import random
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from statistics import fmean

EFFECTS: dict[tuple[str, str], Callable[[float], float]] = {
    ("mu", "x1"): lambda x: 2 * math.sin(math.pi * x),
    ("mu", "x2"): lambda x: math.exp(2 * x),
    ("mu", "x3"): lambda x: math.sin(12 * x),
    ("sigma", "x1"): lambda x: 0.5 * math.cos(6 * x),
    ("sigma", "x2"): lambda x: 1.6 * (x - 0.3) ** 2,
}
NOISE = "x4"
FORMULAS = ["y ~ s(x1) + s(x2) + s(x3) + s(x4)", "sigma ~ s(x1) + s(x2) + s(x4)"]
COVERAGE, MOST_REJECTED = (0.93, 0.97), 0.08
Rows = list[dict[str, float]]


def predictor(parameter: str, row: dict[str, float]) -> float:
    return sum(f(row[x]) for (own, x), f in EFFECTS.items() if own == parameter)


def simulate(n: int, seed: int) -> Rows:
    rng = random.Random(seed)
    rows = [{f"x{j}": rng.random() for j in range(1, 5)} for _ in range(n)]
    for row in rows:
        row["y"] = rng.gauss(predictor("mu", row), math.exp(predictor("sigma", row) - 0.3))
    return rows


def run_once(program: Path, rows: Rows, criterion: str, folder: Path) -> dict[str, list[float]]:
    """Each smooth's share of covered rows, and whether each noise term was rejected."""
    def lss(*args: object) -> str:
        return subprocess.run([program, *map(str, args)], cwd=folder, check=True, text=True,
                              stdout=subprocess.PIPE).stdout

    with open(folder / "data.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    summary = json.loads(
        lss("fit", "data.csv", *FORMULAS, "--criterion", criterion, "--json", "-o", "model.json"))
    bands = list(csv.DictReader(io.StringIO(
        lss("predict", "model.json", "data.csv", "--terms", "--interval", 0.95))))

    found: dict[str, list[float]] = defaultdict(list)
    for (parameter, x), f in EFFECTS.items():
        level, name = fmean(f(row[x]) for row in rows), f"{parameter}.s({x})"
        found[f"coverage in {parameter}"].append(fmean(
            float(band[f"{name}.lower"]) <= f(row[x]) - level <= float(band[f"{name}.upper"])
            for row, band in zip(rows, bands)))
    for term in summary["terms"]:
        if term["label"] == f"s({NOISE})":
            found[f"noise rejected in {term['parameter']}"].append(term["p_value"] < 0.05)
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=Path(__file__).parents[1] / "build/cli/lss")
    parser.add_argument("--first-seed", type=int, default=1001)
    parser.add_argument("--runs", type=int, default=400)
    parser.add_argument("--rows", type=int, default=1000)
    parser.add_argument("--criteria", nargs="+", default=["bic", "reml"])
    options = parser.parse_args()
    missed = 0
    for criterion in options.criteria:
        results: dict[str, list[float]] = defaultdict(list)
        with tempfile.TemporaryDirectory() as folder:
            for seed in range(options.first_seed, options.first_seed + options.runs):
                once = run_once(options.program.resolve(), simulate(options.rows, seed), criterion,
                                Path(folder))
                for what, values in once.items():
                    results[what] += values
        for what, values in results.items():
            low, high = COVERAGE if what.startswith("coverage") else (0, MOST_REJECTED)
            met = low <= fmean(values) <= high
            missed += not met
            print(f"{criterion:5} {what:24} {fmean(values):6.1%}  "
                  f"aim {low:.0%} to {high:.0%}: {'met' if met else 'MISSED'}")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
