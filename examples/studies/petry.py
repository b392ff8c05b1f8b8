#!/usr/bin/env python3
"""Petry, Flexeder and Tutz (2011): Pairwise fused lasso.

Where the paper's text and its Table 1 disagree, the simulation follows the table. docs/studies.md
lists these places, with the evidence.
"""
import math
import random
import statistics
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import figures
from program import Row, column, workspace
from study import (Data, Part, Scores, Settings, gaps, main, median, median_error, poisson,
                   poisson_deviance, show, split, values)

ALPHAS = "alpha=c(0.1, 0.5, 0.8, 0.95, 0.99)"  # The paper does not give its grid.
METHODS = {"PFL": f"pfl(., {ALPHAS})", "PFL.ml": f"pfl(., weights=ml, {ALPHAS})",
           "PFL.cor": f"pfl(., weights=cor, {ALPHAS})",
           "PFL.pcor": f"pfl(., weights=pcor, {ALPHAS})",
           "EN": "la(., penalty=enet, alpha=c(0.01, 0.1, 0.5, 0.9))", "Lasso": "la(.)", "ML": "."}

# Table 1, by family and setting: each method's squared error with its standard error, then its
# deviance with its standard error.
TABLE_1 = {
    ("NO", 1): ("7.90 0.88 10.54 0.68 7.64 0.94 8.64 0.61 8.95 0.57 11.64 1.83 55.22 8.13",
                "52.17 2.05 54.33 3.345 51.25 1.90 52.85 2.31 52.32 2.68 56.13 2.86 76.79 4.62"),
    ("NO", 2): ("20.39 0.25 20.82 0.52 20.35 0.20 21.53 1.50 22.37 1.57 54.01 3.77 284.16 22.11",
                "218.82 3.01 219.21 2.66 218.82 2.82 223.90 2.52 223.04 2.05 232.50 3.05 "
                "336.00 12.71"),
    ("NO", 3): ("189.15 44.89 543.81 51.63 48.07 76.95 54.40 70.67 90.79 58.76 330.20 26.06 "
                "4057.24 315.11",
                "76.12 1.37 74.90 1.00 76.66 1.24 76.39 1.00 76.22 1.34 76.60 1.30 103.97 2.77"),
    ("BI", 1): ("0.97 0.12 1.27 0.13 1.01 0.11 1.0404 0.11 1.06 0.14 1.42 0.15 6.00 1.23",
                "354.66 4.50 354.11 3.31 353.04 4.53 353.66 4.54 353.24 4.55 354.49 5.38 "
                "384.20 4.34"),
    ("BI", 2): ("0.47 0.015 0.47 0.01 0.48 0.01 0.52 0.02 0.53 0.03 0.84 0.05 8.46 1.39",
                "368.18 2.22 368.46 3.05 368.26 0.99 368.91 2.60 372.20 3.51 380.85 2.97 "
                "528.39 40.19"),
    ("BI", 3): ("2.13 0.33 4.17 0.26 1.48 0.43 1.75 0.35 1.73 0.24 3.30 0.44 399.04 100.04",
                "300.64 2.36 287.81 4.36 299.71 3.63 299.21 2.99 299.34 3.71 300.14 3.66 "
                "544.94 51.69"),
    ("PO", 1): ("0.23 0.01 0.25 0.02 0.23 0.01 0.23 0.01 0.22 0.02 0.32 0.05 5.70 1.06",
                "246.19 6.44 250.30 6.50 242.14 5.40 246.06 6.66 244.20 6.88 249.11 6.05 "
                "408.90 55.29"),
    ("PO", 2): ("0.05 0.00 0.05 0.00 0.05 0.00 0.06 0.00 0.07 0.01 0.15 0.02 1.54 0.14",
                "461.56 4.53 464.22 4.15 461.23 3.08 457.51 7.00 462.09 6.04 491.67 5.59 "
                "929.31 61.26"),
    ("PO", 3): ("0.19 0.03 0.59 0.04 0.26 0.03 0.26 0.03 0.21 0.04 0.42 0.05 20.19 2.58",
                "507.66 12.33 463.25 8.10 511.19 18.07 506.18 15.28 506.36 18.65 513.92 19.69 "
                "1061.44 63.48"),
}
MEASURES = {"error": "Squared error", "deviance": "Test deviance"}
TABLE_3 = [49.2292, 49.6492, 49.4307, 48.18492, 48.6917, 49.4356, 51.5290]

SCORES = [f"V{j}" for j in range(1, 10)]
BIOPSY = Data("biopsy", [*SCORES, "class"], "the data set biopsy of the R package MASS")
CATIONIC = ["BaseSat", "SumCation", "CECbuffer", "Ca", "Mg", "K", "Na"]
OTHERS = ["P", "Cu", "Zn", "Mn", "HumicMatter", "Density", "pH", "ExchAc"]
SOIL = Data("soil", [*CATIONIC, *OTHERS, "Diversity"],
            "Bondell and Reich's data set soil, of the R package rvif")


def chained(rng: random.Random) -> list[float]:
    x = [rng.gauss(0, 1)]
    while len(x) < 8:
        x.append(rng.gauss(0.9 * x[-1], math.sqrt(1 - 0.9 ** 2)))
    return x


def equicorrelated(rng: random.Random) -> list[float]:
    common = rng.gauss(0, math.sqrt(0.5))
    return [rng.gauss(common, math.sqrt(0.5)) for _ in range(20)]


def blocks(rng: random.Random) -> list[float]:
    centres = [rng.gauss(0, 1) for _ in range(3)]
    return ([rng.gauss(z, 0.1) for z in centres for _ in range(3)]
            + [rng.gauss(0, 1) for _ in range(11)])


@dataclass
class Design:
    covariates: Callable[[random.Random], list[float]]
    beta: list[float]
    sigma: float
    factors: dict[str, float]  # What multiplies beta, by family.
    n: int
    n_test: int


DESIGNS = {
    1: Design(chained, [3, 1.5, 0, 0, 0, 2, 0, 0], 3, {"NO": 1, "BI": 0.4, "PO": 0.15}, 20, 200),
    2: Design(equicorrelated, 2 * (5 * [0.0] + 5 * [2.0]), 15, {"NO": 1, "BI": 0.15, "PO": 0.05},
              50, 400),
    3: Design(blocks, 3 * [5.0] + 3 * [2.0] + 3 * [10.0] + 11 * [0.0], 15,
              {"NO": 1, "BI": 0.1, "PO": 0.03}, 50, 400),
}


def dot(beta: list[float], x: list[float]) -> float:
    return sum(b * v for b, v in zip(beta, x))


def draw(rng: random.Random, family: str, design: Design, n: int) -> list[list[float]]:
    """Rows of the response and the covariates."""
    rows = []
    for _ in range(n):
        x = design.covariates(rng)
        eta = design.factors[family] * dot(design.beta, x)
        y = (rng.gauss(eta, design.sigma) if family == "NO" else
             poisson(rng, math.exp(eta)) if family == "PO" else
             int(rng.random() < 1 / (1 + math.exp(-eta))))
        rows.append([y, *x])
    return rows


def deviance(family: str, beta: list[float], rows: list[list[float]]) -> float:
    """`beta` starts with the intercept. A normal response counts in its standard deviations."""
    pairs = [(y, dot(beta, [1, *x])) for y, *x in rows]
    if family == "NO":
        return sum((y - eta) ** 2 for y, eta in pairs) / statistics.variance(y for y, _ in pairs)
    if family == "PO":
        return sum(poisson_deviance(y, math.exp(max(-300, min(eta, 300)))) for y, eta in pairs)
    return 2 * sum(max(eta, 0) + math.log1p(math.exp(-abs(eta))) - y * eta for y, eta in pairs)


def simulate(family: str, setting: int, seed: int) -> Scores:
    rng, design = random.Random(f"{family} {setting} {seed}"), DESIGNS[setting]
    n, n_test = (100, 400) if family == "BI" else (design.n, design.n_test)
    truth = [design.factors[family] * b for b in design.beta]
    names = ["y", *(f"x{j + 1}" for j in range(len(truth)))]
    least_squares = ["sigma ~ 0"] if family == "NO" else []
    scores = {}
    with workspace() as work:
        training, validation = (work.write(names, draw(rng, family, design, n)) for _ in range(2))
        test = draw(rng, family, design, n_test)
        for method, term in METHODS.items():
            model = work.fit(training, f"y ~ {term}", *least_squares, "--family", family,
                             "--criterion", f"validation:{validation}")
            beta = list(model.coefficients().values())
            scores[method] = {"error": math.dist(beta[1:], truth) ** 2,
                              "deviance": deviance(family, beta, test)}
    return scores


def rounded(value: float, size: float) -> str:
    return f"{value:.{0 if size >= 100 else 1 if size >= 10 else 2}f}"


def compare(ours: list[float], paper: float, paper_error: float) -> str:
    """Marks a gap of over two standard errors of the difference, beyond the paper's rounding."""
    middle, error = statistics.median(ours), median_error(ours)
    far = abs(middle - paper) > 2 * math.hypot(error, paper_error) + 0.005
    return (f"{rounded(middle, paper)} ± {rounded(error, paper)} ({rounded(paper, paper)})"
            + (" ↓" if middle < paper else " ↑") * far)


def table_1(settings: Settings) -> None:
    results = {case: settings.repeat(partial(simulate, *case)) for case in TABLE_1}
    for position, (measure, title) in enumerate(MEASURES.items()):
        rows, panels = [], []
        for (family, setting), runs in results.items():
            paper = [float(word) for word in TABLE_1[family, setting][position].split()]
            ours = {method: values(runs, method, measure) for method in METHODS}
            rows.append([f"{family} {setting}",
                         *map(compare, ours.values(), paper[::2], paper[1::2])])
            del ours["ML"]  # It would dwarf the others.
            panels.append(figures.boxes(f"{title}: {family}, setting {setting}", ours))
        show(f"{title}: medians of {settings.runs} runs (the paper's). An arrow marks a gap of "
             "over two standard errors.", ["Setting", *METHODS], rows)
        figures.save(settings.output / f"petry-{measure}.svg", panels, 3)


def diagnose(rows: list[Row], seed: int) -> Scores:
    """The paper does not give the sizes of the split; 400 and 283 give deviances like its own."""
    training, test = ([[float(row["class"] == "malignant"), *(float(row[v]) for v in SCORES)]
                       for row in part] for part in split(rows, len(rows) * 400 // 683, seed))
    scores = {}
    with workspace() as work:
        data = work.write(["y", *SCORES], training)
        for method, term in METHODS.items():
            model = work.fit(data, f"y ~ {term}", "--family", "BI", "--criterion", "cv:5")
            beta = model.coefficients()
            scores[method] = {"deviance": deviance("BI", list(beta.values()), test), **beta}
    return scores


def biopsy(settings: Settings) -> None:
    results = settings.repeat(partial(diagnose, settings.rows))
    ours = {method: values(results, method, "deviance") for method in METHODS}
    show(f"Biopsy: medians of the test deviance in {settings.runs} splits.",
         ["Method", "Deviance", "Paper", "Less the lasso's, split by split"],
         [[method, median(ours[method], 1), f"{paper:.1f}",
           median(gaps(results, method, "Lasso", "deviance"), 1)]
          for method, paper in zip(METHODS, TABLE_3)])
    figures.save(settings.output / "petry-biopsy.svg", [
        figures.boxes("Test deviance", ours),
        *(figures.boxes(f"Coefficients: {method}", {v: values(results, method, v) for v in SCORES})
          for method in METHODS)], 4)


def soil(settings: Settings) -> None:
    """Figure 1: each path until the standardised coefficients add up to 1.5 in size."""
    deviation = {name: statistics.stdev(column(settings.rows, name)) for name in SOIL.columns}
    rows, panels = [], []
    with workspace() as work:
        data = work.write(SOIL.columns, ([float(row[name]) / deviation[name]
                                          for name in SOIL.columns] for row in settings.rows))
        for term in ["la(.)", "pfl(., alpha=0.98)", "pfl(., alpha=0.9)", "pfl(., alpha=0.02)"]:
            knots = work.fit(data, f"Diversity ~ {term}", "sigma ~ 0", "--optimizer", "lars").path()
            path = [{name: float(knot[f"mu.{name}"]) for name in CATIONIC + OTHERS}
                    for knot in knots]
            sizes = [sum(abs(b) for b in beta.values()) for beta in path]
            end = next((i for i, size in enumerate(sizes) if size > 1.5), len(path) - 1) + 1
            rows.append([term])
            for title, names in [("cationic", CATIONIC), ("other", OTHERS)]:
                panels.append(figures.curves(f"{term}: {title} measures", "Sum of |coefficients|",
                                             sizes[:end],
                                             {v: [beta[v] for beta in path[:end]] for v in names}))
                active = [path[end - 1][v] for v in names if path[end - 1][v]]
                rows[-1].append(f"{len(active)}, with {len({round(b, 9) for b in active})} values")
    show("Soil: the measures in the model where the plots end. The paper has only the plots.",
         ["Term", "Of 7 cationic", "Of 8 others"], rows)
    figures.save(settings.output / "petry-soil.svg", panels)


if __name__ == "__main__":
    main(__doc__, [Part("table-1", table_1, 50), Part("biopsy", biopsy, 50, BIOPSY),
                   Part("soil", soil, data=SOIL)])
