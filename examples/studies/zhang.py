#!/usr/bin/env python3
"""Zhang, Zhang and Chai (2011): Penalized Bregman divergence estimation via coordinate descent."""
import math
import random
import statistics
from functools import cache, partial
from pathlib import Path

import figures
from program import Row, Workspace, column, table, workspace
from study import Data, Part, Scores, Settings, gaps, main, mean, poisson, show, split, values

TRUTH = {"(Intercept)": 5.0, "x1": 2.0, "x2": 2.0}
RHO, N_TEST = 0.2, 5000
PENALTIES = {"SCAD": "la(., penalty=scad)", "L1": "la(.)", "CR": "la(., adaptive=cr)",
             "PCR": "la(., adaptive=pcr)"}
METHODS = [*PENALTIES, "Oracle"]
# The paper's SCAD acts on the raw coefficients, and ours on standardised ones. The two have the
# same minimum if the counts are multiplied by the variance of the covariates.
VARIANCE = 1 / 12

# Table 1, by (n, p): the test error of the truth, and for each method the L1 distance, the test
# error and the number of correct zeros.
TABLE_1 = {
    (200, 25): (0.9950, [(0.1476, 1.0391, 18.23), (0.2152, 1.0566, 15.10), (0.0908, 1.0221, 20.75),
                         (0.0853, 1.0199, 20.91), (0.0522, 1.0129, 23)]),
    (200, 100): (1.0108, [(0.1719, 1.0586, 93.45), (0.2962, 1.1007, 88.16), (0.0968, 1.0338, 95.86),
                          (0.0817, 1.0306, 96.07), (0.0503, 1.0250, 98)]),
    (200, 190): (1.0144, [(0.1777, 1.0705, 183.08), (0.2842, 1.1218, 179.74),
                          (0.1029, 1.0406, 185.17), (0.0889, 1.0345, 185.52),
                          (0.0482, 1.0279, 188)]),
    (50, 100): (1.0108, [(0.3985, 1.2182, 89.18), (0.5285, 1.3324, 87.68), (0.3445, 1.2449, 93.02),
                         (0.2923, 1.1943, 93.70), (0.0951, 1.0698, 98)]),
    (50, 200): (0.9947, [(0.5514, 1.2737, 185.17), (0.7525, 1.4835, 182.24),
                         (0.4502, 1.5213, 192.68), (0.3442, 1.2159, 193.06),
                         (0.1044, 1.0576, 198)]),
    (50, 400): (1.013, [(0.6773, 1.3493, 379.66), (0.8532, 1.6077, 378.21),
                        (0.5832, 2.2824, 390.39), (0.4918, 2.1782, 391.99),
                        (0.1029, 1.0789, 398)]),
}
# Tables 1 and 2: the seconds that L1 took for 100 runs, by coordinate descent and by LARS.
SECONDS = {(200, 25): (1.86, 19.84), (200, 100): (10.91, 129.72), (200, 190): (52.93, 1170.75),
           (50, 100): (12.37, 216.17), (50, 200): (15.56, 265.61), (50, 400): (24.83, 320.28)}
CLASSIFIERS = PENALTIES | {"No penalty": "."}
# By family and classifier: the misclassification rates of Table 3 (coordinate descent) and of
# Table 4 (LARS), and Table 3's number of variables.
TABLES_3_AND_4 = {
    "BI": [(0.2506, 0.2560, 13.96), (0.2363, 0.2366, 43.65), (0.2187, 0.2304, 39.09),
           (0.2243, 0.2299, 25.05), (0.4057, 0.4057, 257)],
    "exploss": [(0.2624, 0.2639, 12.98), (0.2361, 0.2410, 41.87), (0.2151, 0.2310, 34.77),
                (0.2274, 0.2330, 17.33), (0.4326, 0.4326, 257)]}
ARRHYTHMIA = Data("arrhythmia", ["abnormal"], "the Arrhythmia data of the UCI repository, without "
                  "class 16 and incomplete or constant columns, and with the class as abnormal=0/1")


def covariates(rng: random.Random, n: int, p: int) -> list[list[float]]:
    """A trend, and correlated uniform columns: erf(z / sqrt 2) / 2 is Phi(z) - 1/2."""
    rows, own = [], math.sqrt((1 - RHO) / 2)
    for i in range(1, n + 1):
        common = rng.gauss(0, math.sqrt(RHO / 2))
        rows.append([i / n - 0.5, *(math.erf(rng.gauss(common, own)) / 2 for _ in range(p - 1))])
    return rows


def true_mean(x: list[float]) -> float:
    return math.exp(TRUTH["(Intercept)"] + TRUTH["x1"] * x[0] + TRUTH["x2"] * x[1])


def training_and_validation(work: Workspace, n: int, p: int, seed: int) -> list[Path]:
    """Negative binomial counts, whose variance is twice their mean, times VARIANCE."""
    rng = random.Random(f"{n} {p} {seed}")
    return [work.write(["y", *(f"x{j + 1}" for j in range(p))],
                       ([VARIANCE * poisson(rng, rng.gammavariate(true_mean(x), 1)),
                         *(f"{v:.5f}" for v in x)] for x in covariates(rng, n, p)))
            for _ in range(2)]


@cache
def test_columns(p: int) -> dict[str, tuple[float, ...]]:
    columns = zip(*covariates(random.Random(0), N_TEST, p))
    return {"(Intercept)": (1.0,) * N_TEST, **{f"x{j + 1}": x for j, x in enumerate(columns)}}


def test_predictor(beta: dict[str, float], p: int) -> list[float]:
    eta = [0.0] * N_TEST
    for name, b in beta.items():
        if b:
            eta = [e + b * x for e, x in zip(eta, test_columns(p)[name])]
    return eta


def judge(beta: dict[str, float], p: int) -> dict[str, float]:
    """The excess test error is an expectation over the responses, so they add no noise."""
    beta = beta | {"(Intercept)": beta["(Intercept)"] - math.log(VARIANCE)}
    pairs = zip(test_predictor(TRUTH, p), test_predictor(beta, p))
    return {"distance": sum(abs(b - TRUTH.get(name, 0)) for name, b in beta.items()),
            "excess": sum(math.exp(t) * (t - e - 1) + math.exp(e) for t, e in pairs) / N_TEST,
            "zeros": p - 2 - sum(b != 0 for name, b in beta.items() if name not in TRUTH),
            "found": sum(beta[name] != 0 for name in TRUTH)}


def simulate(n: int, p: int, seed: int) -> Scores:
    with workspace() as work:
        training, validation = training_and_validation(work, n, p, seed)
        fit = partial(work.fit, training, "--family", "quasipoisson")
        models = {name: fit(f"y ~ {term}", "--criterion", f"validation:{validation}")
                  for name, term in PENALTIES.items()}
        models["Oracle"] = fit("y ~ x1 + x2")
        return {name: judge(model.coefficients(), p) for name, model in models.items()}


def table_1(settings: Settings) -> None:
    rows, panels = [], []
    for (n, p), (true_error, paper) in TABLE_1.items():
        results = settings.repeat(partial(simulate, n, p))
        for method, (distance, error, zeros) in zip(METHODS, paper):
            ours = partial(values, results, method)
            rows.append([f"{n}, {p}", method, mean(ours("distance")), f"{distance:.3f}",
                         mean(ours("excess")), f"{error - true_error:.3f}",
                         mean(ours("zeros"), 1), f"{zeros:.1f}", mean(ours("found"), 2)])
        panels.append(figures.boxes(f"L1 distance from the truth, n = {n}, p = {p}",
                                    {m: values(results, m, "distance") for m in METHODS}))
    show(f"Overdispersed Poisson counts: means of {settings.runs} runs. The paper keeps all 3 real "
         "coefficients, but for 2.98 with CR and PCR at p = 400.",
         ["n, p", "Method", "L1 distance", "Paper", "Excess test error", "Paper", "Correct zeros",
          "Paper", "Real kept"], rows)
    figures.save(settings.output / "zhang-table-1.svg", panels, 3)


def race(n: int, p: int, seed: int) -> Scores:
    with workspace() as work:
        training, validation = training_and_validation(work, n, p, seed)
        cd, lars = (work.fit(training, "y ~ la(.)", "--family", "quasipoisson", "--optimizer", name,
                             "--criterion", f"validation:{validation}") for name in ("cd", "lars"))
        gap = max(abs(a - b) for a, b in zip(cd.coefficients().values(),
                                             lars.coefficients().values()))
        return {"cd": {"ms": 1000 * cd.seconds}, "lars": {"ms": 1000 * lars.seconds, "gap": gap}}


def solvers(settings: Settings) -> None:
    rows = []
    for (n, p), paper in SECONDS.items():
        results = settings.repeat(partial(race, n, p))
        rows.append([f"{n}, {p}", mean(values(results, "cd", "ms"), 0), f"{10 * paper[0]:.0f}",
                     mean(values(results, "lars", "ms"), 0), f"{10 * paper[1]:.0f}",
                     f"{max(values(results, 'lars', 'gap')):.0e}"])
    show(f"Milliseconds for one tuned L1 fit: means of {settings.runs} runs. The paper's are of "
         "Matlab in 2011.",
         ["n, p", "cd", "Paper", "lars", "Paper", "Largest gap in a coefficient"], rows)


def classify(rows: list[Row], seed: int) -> Scores:
    training_rows, test_rows = split(rows, round(2 * len(rows) / 3), seed)
    scores = {}
    with workspace() as work:
        training, test = work.write_rows(training_rows), work.write_rows(test_rows)
        for family in TABLES_3_AND_4:
            for name, term in CLASSIFIERS.items():
                # Further down, SCAD's unshrunk coefficients separate the classes.
                floor = ["--lambda-min-ratio", 0.2, "--grid", 20] if name == "SCAD" else []
                model = work.fit(training, f"abnormal ~ {term}", "--family", family, *floor,
                                 "--criterion", "cv:3", "--cv-loss", "misclassification")
                eta = column(table("predict", model.file, test, "--link"), "mu")
                scores[f"{family} {name}"] = {
                    "rate": statistics.fmean((e > 0) != (y == 1) for e, y
                                             in zip(eta, column(test_rows, "abnormal"))),
                    "selected": sum(b != 0 for b in model.coefficients().values()) - 1}
    return scores


def arrhythmia(settings: Settings) -> None:
    results = settings.repeat(partial(classify, settings.rows))
    rows = []
    for family, paper in TABLES_3_AND_4.items():
        for name, (by_cd, by_lars, selected) in zip(CLASSIFIERS, paper):
            ours = partial(values, results, f"{family} {name}")
            rows.append([family, name, mean(ours("rate")), f"{by_cd:.3f}, {by_lars:.3f}",
                         mean(gaps(results, f"{family} {name}", f"{family} L1", "rate")),
                         mean(ours("selected"), 1), f"{selected:.1f}"])
    show(f"Arrhythmia: means of {settings.runs} splits.",
         ["Family", "Method", "Misclassified", "Paper: CD, LARS", "Less L1's, split by split",
          "Variables", "Paper"], rows)
    penalised = [f"{family} {name}" for family in TABLES_3_AND_4 for name in PENALTIES]
    figures.save(settings.output / "zhang-arrhythmia.svg",
                 [figures.boxes(title, {m: values(results, m, measure) for m in penalised})
                  for title, measure in [("Misclassified", "rate"), ("Variables", "selected")]])


if __name__ == "__main__":
    main(__doc__, [Part("table-1", table_1, 100), Part("solvers", solvers, 10),
                   Part("arrhythmia", arrhythmia, 100, ARRHYTHMIA)])
