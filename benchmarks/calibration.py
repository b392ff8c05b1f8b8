#!/usr/bin/env python3
"""Simulation-based calibration of `--sampler mcmc` (Talts and others).

Each replicate draws unknowns from the prior and data from the model, and ranks the unknowns among
their posterior draws. If the sampler is right, every rank is uniform.
"""
import argparse
import csv
import io
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from math import exp, factorial, log, sqrt
from pathlib import Path
from random import Random

from posterior import spline_weights

SHAPE, SCALE, SD = 4.0, 1.0, 0.5
BINS, DRAWS, THIN, BURNIN = 9, 26, 12, 150  # The DRAWS + 1 ranks fill the bins evenly.
FALSE_ALARM = 0.01  # Of the whole run.


@dataclass
class Replicate:
    arguments: list[str]
    columns: dict[str, list[float]]
    truth: dict[str, float]  # By the columns of `lss samples`.


def signs(n: int, period: int) -> list[float]:
    """A column with mean 0 and variance 1, so that its coefficient's prior is the stated one."""
    return [1.0 if i // period % 2 else -1.0 for i in range(n)]


def precision(rng: Random) -> float:
    return rng.gammavariate(SHAPE, 1 / SCALE)


def poisson(rng: Random, mean: float) -> int:
    count, time = 0, rng.expovariate(1)
    while time < mean:
        count, time = count + 1, time + rng.expovariate(1)
    return count


def random_intercepts(rng: Random, n_levels: int) -> Replicate:
    n, lam = 2 * n_levels, precision(rng)
    level, slope, x = rng.gauss(0, SD), rng.gauss(0, SD), signs(n, 1)
    effects = [rng.gauss(0, 1 / sqrt(lam)) for _ in range(n_levels)]
    y = [float(poisson(rng, exp(level + slope * x[i] + effects[i // 2]))) for i in range(n)]
    return Replicate(["y ~ x + re(g)", "--family", "PO"],
                     {"y": y, "x": x, "g": [i // 2 for i in range(n)]},
                     {"mu.(Intercept)": level, "mu.x": slope, "mu.g[0]": effects[0],
                      "lambda.mu.re(g)": lam})


def lasso(rng: Random) -> Replicate:
    n, lam = 16, sqrt(precision(rng))
    x = {"a": signs(n, 1), "b": signs(n, 2), "c": signs(n, 4)}
    beta = {name: rng.choice([-1, 1]) * rng.expovariate(lam) for name in x}
    level, spread, trend = (rng.gauss(0, SD) for _ in range(3))
    y = [rng.gauss(level + sum(beta[name] * x[name][i] for name in x),
                   exp(spread + trend * x["a"][i])) for i in range(n)]
    return Replicate(["y ~ la(a + b + c)", "sigma ~ a"], {"y": y, **x},
                     {"mu.a": beta["a"], "mu.b": beta["b"], "sigma.(Intercept)": spread,
                      "sigma.a": trend, "lambda.mu": lam})


def spline(rng: Random) -> Replicate:
    """The straight line has a flat prior, so it may be any: the ranks do not depend on it."""
    n, size, lam, spread = 40, 8, precision(rng), rng.gauss(0, SD)
    a = [0.0, 0.0]
    while len(a) < size:
        a.append(2 * a[-1] - a[-2] + rng.gauss(0, 1 / sqrt(lam)))
    x = [i / (n - 1) for i in range(n)]
    curve = [sum(w * a[j - 1] for j, w in spline_weights(v, 0, 1, size).items()) for v in x]
    level, mean = rng.gauss(0, SD), sum(curve) / n
    y = [rng.gauss(level + value - mean, exp(spread)) for value in curve]
    return Replicate([f"y ~ s(x, k={size})"], {"y": y, "x": x},
                     {"mu.s(x)[4]": a[3] - mean, "sigma.(Intercept)": spread,
                      f"lambda.mu.s(x, k={size})": lam})


def gumbel(rng: Random) -> Replicate:
    """Location and scale are correlated, and so move as one block."""
    n = 20
    level, slope, spread = (rng.gauss(0, SD) for _ in range(3))
    x = signs(n, 1)
    y = [level + slope * v - exp(spread) * log(rng.expovariate(1)) for v in x]
    return Replicate(["y ~ x", "--family", "RG"], {"y": y, "x": x},
                     {"mu.(Intercept)": level, "mu.x": slope, "sigma.(Intercept)": spread})


MODELS: dict[str, Callable[[Random], Replicate]] = {
    "few levels": lambda rng: random_intercepts(rng, 8),
    "many levels": lambda rng: random_intercepts(rng, 160),
    "lasso": lasso,
    "spline": spline,
    "gumbel": gumbel,
}


def ranks(program: Path, replicate: Replicate, seed: int, folder: Path) -> dict[str, int]:
    table, model = folder / "data.csv", folder / "model.json"
    with table.open("w", newline="") as file:
        csv.writer(file).writerows([replicate.columns, *zip(*replicate.columns.values())])
    settings = {"sampler": "mcmc", "chains": 1, "threads": 1, "seed": seed, "burnin": BURNIN,
                "iterations": BURNIN + DRAWS * THIN, "thin": THIN, "prior-shape": SHAPE,
                "prior-scale": SCALE, "prior-sd": SD, "prior-unit": 1}
    subprocess.run([str(program), "fit", str(table), *replicate.arguments, "-o", str(model),
                    *(f"--{name}={value}" for name, value in settings.items())],
                   check=True, capture_output=True)
    text = subprocess.check_output([program, "samples", model], text=True)
    draws = list(csv.DictReader(io.StringIO(text)))
    return {name: sum(float(draw[name]) < value for draw in draws)
            for name, value in replicate.truth.items()}


def p_value(counts: list[int]) -> float:
    """Of Pearson's test of uniformity, whose BINS - 1 degrees of freedom are even."""
    expected = sum(counts) / BINS
    half = sum((count - expected) ** 2 / expected for count in counts) / 2
    return exp(-half) * sum(half ** j / factorial(j) for j in range(BINS // 2))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path,
                        default=Path(__file__).resolve().parents[1] / "build" / "cli" / "lss")
    parser.add_argument("--replicates", type=int, default=300)
    options = parser.parse_args()
    p_values = []
    for model, simulate in MODELS.items():
        histograms: dict[str, list[int]] = {}
        with tempfile.TemporaryDirectory() as folder:
            for seed in range(options.replicates):
                replicate = simulate(Random(seed))
                for name, rank in ranks(options.program, replicate, seed, Path(folder)).items():
                    histograms.setdefault(name, [0] * BINS)[rank * BINS // (DRAWS + 1)] += 1
        for name, counts in histograms.items():
            p_values.append(p_value(counts))
            print(f"{model:12} {name:20} p = {p_values[-1]:.3f} ", *(f"{c:3}" for c in counts))
    uniform = min(p_values) * len(p_values) > FALSE_ALARM
    print("The ranks are uniform." if uniform else "The ranks are NOT uniform.")
    return 0 if uniform else 1


if __name__ == "__main__":
    sys.exit(main())
