#!/usr/bin/env python3
"""Oelker and Tutz (2013): A general family of penalties for combining differing types of penalties
in generalized structured models."""
import math
import random
from functools import partial
from pathlib import Path

import figures
from program import Model, Workspace, column, table, workspace
from study import Data, Part, Scores, Settings, main, mean, poisson, show, values

N = 400  # The paper gives it, and the covariates' U(0, 2), only for its first example.
LEVELS = [0, 0.3, 0.7, 0.7, 0.4, 0.4, 0.4, 0.4]
SLOPES = [0.5, 0.4, 0.2, 0, 0, 0, 0]  # Of the Poisson examples, whose intercept is -1.
PAPER_ERRORS = {4: 0.0225, 7: 0.0226}  # Of L0 on one data set, by the number of covariates.

RENT = Data("rent", ["rent", "size", "year", "rooms", "district"],
            "the Munich rents of 2003: the data set rent of the R package catdata")
PAPER_DISTRICTS = ("1 2 3 4 5 12; 6 7 11 15 19; 8 14 17 22; 9 10; 18 21 23; 20 25; "
                   "three on their own")


def uniform(rng: random.Random, count: int) -> list[float]:
    return [rng.uniform(0, 2) for _ in range(count)]


def normal_and_binary(work: Workspace) -> Path:
    rng, rows = random.Random(1), []
    for _ in range(N):
        x, level = uniform(rng, 4), rng.randrange(len(LEVELS))
        eta = 0.2 - 0.5 * x[1] + x[2]
        rows.append([rng.gauss(eta + 0.7 * x[0], 1),
                     int(rng.random() < 1 / (1 + math.exp(-eta - LEVELS[level]))), *x, level])
    return work.write(["y", "z", "x1", "x2", "x3", "x4", "u"], rows)


def slopes_along(model: Model) -> tuple[list[float], dict[str, list[float]]]:
    """The log of lambda, and the coefficients but for the intercept."""
    path = model.path()
    lambdas = column(path, next(name for name in path[0] if name.startswith("lambda")))
    return ([math.log10(value) for value in lambdas],
            {name[3:]: column(path, name) for name in path[0]
             if name.startswith("mu.") and name != "mu.(Intercept)"})


def largest_gap(one: Model, other: Model) -> float:
    return max(abs(a - b) for first, second
               in zip(slopes_along(one)[1].values(), slopes_along(other)[1].values(), strict=True)
               for a, b in zip(first, second, strict=True))


def lqa(settings: Settings) -> None:
    """Figures 2 to 4."""
    examples = {"Lasso": ["y ~ la(x1 + x2 + x3 + x4)", "sigma ~ 0"],
                "Group lasso": ["z ~ la(factor(u))", "--family", "BI"],
                "Elastic net": ["z ~ la(x1 + x2 + x3 + x4, penalty=enet)", "--family", "BI"]}
    constants = ["1e-3", "1e-5", "1e-7", "1e-9"]
    rows, panels = [], []
    with workspace() as work:
        data = normal_and_binary(work)
        for name, model in examples.items():
            fit = partial(work.fit, data, *model, "--grid", 60, "--lambda-min-ratio", 0.005)
            exact = fit()
            rounded = {c: fit("--exact=false", "--lqa-c", c) for c in constants}
            rows.append([name, *(f"{largest_gap(exact, rounded[c]):.1e}" for c in constants)])
            panels += [figures.curves(f"{name}: {solver}", "log10 λ", *slopes_along(fitted))
                       for solver, fitted in [("exact", exact), ("LQA, c = 1e-5", rounded["1e-5"])]]
    show("The largest gap between a coefficient of LQA and the exact one, over 60 values of λ. The "
         "paper has only plots.", ["Penalty", *(f"c = {c}" for c in constants)], rows)
    figures.save(settings.output / "oelker-lqa.svg", panels)


def counts(work: Workspace, seed: int) -> Path:
    rng = random.Random(seed)
    rows = [[poisson(rng, math.exp(sum(b * v for b, v in zip(SLOPES, x)) - 1)), *x]
            for x in (uniform(rng, len(SLOPES)) for _ in range(N))]
    return work.write(["y", *(f"x{j + 1}" for j in range(len(SLOPES)))], rows)


def select(work: Workspace, data: Path, p: int, penalty: str, *options: object) -> Model:
    columns = " + ".join(f"x{j + 1}" for j in range(p))
    return work.fit(data, f"y ~ la({columns}, penalty={penalty})", "--family", "PO", *options)


def select_each_way(p: int, seed: int) -> Scores:
    scores = {}
    with workspace() as work:
        data = counts(work, seed)
        for criterion in ("gcv", "bic"):
            for penalty in ("l0", "lasso"):
                model = select(work, data, p, penalty, "--criterion", criterion)
                beta = list(model.coefficients().values())
                scores[f"{penalty}, {criterion}"] = {
                    "error": math.dist(beta, [-1, *SLOPES[:p]]) ** 2,
                    "kept": 100 * sum(b != 0 for b in beta[4:]) / (p - 3),
                    "lost": 100 * beta[1:4].count(0) / 3, "x1": beta[1]}
    return scores


def l0(settings: Settings) -> None:
    """Figures 5 and 6."""
    rows, panels = [], []
    for p, paper in PAPER_ERRORS.items():
        results = settings.repeat(partial(select_each_way, p))
        for method in results[0]:
            ours = partial(values, results, method)
            lower = mean([100 * (error < paper) for error in ours("error")], 0)
            rows.append([p, method, mean(ours("error")),
                         f"{paper}; ours lower in {lower}%" if method == "l0, gcv" else "",
                         mean(ours("x1")), mean(ours("kept"), 0), mean(ours("lost"), 0)])
        with workspace() as work:
            l0_fit, lasso_fit = (select(work, counts(work, 1), p, penalty, "--criterion", "gcv",
                                        "--grid", 100) for penalty in ("l0", "lasso"))
            panels += [figures.curves(f"L0, {p} covariates", "log10 λ", *slopes_along(l0_fit)),
                       figures.curves("Its GCV score", "log10 λ", slopes_along(l0_fit)[0],
                                      {"GCV": column(l0_fit.path(), "criterion")}),
                       figures.curves("The lasso", "log10 λ", *slopes_along(lasso_fit))]
    show(f"Poisson counts: means of {settings.runs} runs. The paper has one run.",
         ["Covariates", "Method", "Squared error", "Paper", "Slope of x1 (0.5)", "Noise kept, %",
          "Effects lost, %"], rows)
    figures.save(settings.output / "oelker-l0.svg", panels, 3)


SELECTED = "y ~ s(x1, k=16, select=true{})"
TUNED_ALPHA = ", alpha=c(0.05, 0.2, 0.5)"
SPLINES = {"The paper's norm, cv:5": [SELECTED.format(TUNED_ALPHA + ", norm=differences"),
                                      "--criterion", "cv:5"],
           "Our norm, cv:5": [SELECTED.format(TUNED_ALPHA), "--criterion", "cv:5"],
           "Our norm, α = 0.5, BIC": [SELECTED.format("")]}
SHAPES = ["absent", "linear", "curved"]


def recognise(seed: int) -> Scores:
    with workspace() as work:
        data = counts(work, seed)
        found = {name: work.fit(data, *model, "--family", "PO").term("x1")["shape"]
                 for name, model in SPLINES.items()}
    return {name: {shape: 100 * (found[name] == shape) for shape in SHAPES} for name in SPLINES}


def spline(settings: Settings) -> None:
    """Figure 7."""
    results = settings.repeat(recognise)
    show(f"What a linear effect is taken for, in % of {settings.runs} runs. The paper has one run, "
         "which finds it linear.", ["Penalty", *SHAPES],
         [[name, *(mean(values(results, name, shape), 0) for shape in SHAPES)] for name in SPLINES])
    grid, panels = [i / 50 for i in range(1, 100)], []
    with workspace() as work:
        data, points = counts(work, 1), work.write(["x1"], ([x] for x in grid))
        for name, model in {"No penalty": ["y ~ s(x1, k=16, lambda=0)"], **SPLINES}.items():
            fitted = work.fit(data, *model, "--family", "PO")
            eta = column(table("predict", fitted.file, points, "--link"), "mu")
            panels.append(figures.curves(name, "x1", grid, {"predictor": eta}))
    figures.save(settings.output / "oelker-spline.svg", panels)


def groups(model: Model, variable: str) -> str:
    return "; ".join(" ".join(group) for group in model.term(variable)["groups"])


def rent(settings: Settings) -> None:
    """Section 4. The paper has the wave of 2007, for which no public source is known."""
    formula = ("rent ~ la(rooms, fuse=ordinal) + la(district, fuse=nominal) + s(year, k=16{})"
               " + s(size, k=16, select=true, alpha={})")
    with workspace() as work:
        fit = partial(work.fit, work.write_rows(settings.rows), "--family", "GA")
        tuned = fit(formula.format("", "c(0.1, 0.3, 0.6)"), "--criterion", "cv:5")
        size = tuned.term("size")
        model = fit(formula.format(f", lambda={tuned.term('year')['lambda']:.4g}", size["alpha"]),
                    "--lambda", size["lambda"], "--bootstrap", settings.runs)
        show("Gamma rents, tuned by 5-fold cross-validation.", ["", "Ours, 2003", "Paper, 2007"], [
            ["Flats", len(settings.rows), 1488], ["α", size["alpha"], 0.3],
            ["Effect of the size", size["shape"], "nearly linear"],
            ["df of the year", f"{model.term('year')['df']:.1f}", "non-linear"],
            ["Rooms", groups(model, "rooms"), "1 2 3; 4; 5 6"],
            ["Districts", groups(model, "district"), PAPER_DISTRICTS]])
        paper = {f"rooms[{k}]": b for k, b in enumerate([0, 0, -0.01, -0.1, -0.1], start=2)}
        show(f"Percentile intervals from {settings.runs} resamples, at that λ and α. The paper "
             "has no intervals.", ["Coefficient", "Estimate", "2.5%", "97.5%", "Paper"],
             [[row["name"], *(f"{float(row[end] or 'nan'):.3f}"
                              for end in ("estimate", "lower", "upper")), paper[row["name"]]]
              for row in table("coef", model.file) if row["name"] in paper])
        model.plot(settings.output / "oelker-rent.svg", "--kind", "effects", "--columns", 2)


if __name__ == "__main__":
    main(__doc__, [Part("lqa", lqa), Part("l0", l0, 100), Part("spline", spline, 50),
                   Part("rent", rent, 200, RENT)])
