#!/usr/bin/env python3
"""Umlauf, Groll, Hambuckers and Kneib: LASSO-type penalization in the framework of generalized
additive models for location, scale and shape (slides)."""
import itertools
import math
import random
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import figures
from program import Model, Row, Workspace, column, table, workspace
from study import Data, Part, Scores, Settings, gaps, main, mean, show, values

Effects = dict[str, list[float]]  # The effect of each level, by factor.
Coefficients = dict[str, dict[str, float]]  # By parameter, then by name.

# The slides do not give the levels of the noise factors.
NOISE: Effects = {"x5": 7 * [0.0], "x6": 3 * [0.0], "x7": 7 * [0.0], "x8": 3 * [0.0]}
SIGNAL: dict[str, Effects] = {
    "mu": {"x1": [0, 0.5, 0.5, 0.5, 0.5, -0.2, -0.2], "x2": [0, 1, 1],
           "x3": [0, 0.5, 0.5, 1, 1, 2, 2], "x4": [0, -0.3, -0.3]},
    "sigma": {"x1": [0, -0.5, 0.4, 0, -0.5, 0.4, 0], "x2": [0.4, 0, 0.4],
              "x3": [0, 0, 0.4, 0.4, 0.4, 0.8, 0.8], "x4": [0, -0.5, -0.5]}}
TRUTH = {parameter: effects | NOISE for parameter, effects in SIGNAL.items()}
INTERCEPTS = {"mu": 1, "sigma": -0.5}
NOMINAL, ORDINAL = ["x1", "x2", "x5", "x6"], ["x3", "x4", "x7", "x8"]
MEASURES = {"error": "Squared error", "differences": "False differences, %",
            "kept": "Noise factors kept, %", "lost": "Real factors lost, %"}

ONE_LAMBDA, TWO_LAMBDAS = "Lasso, one λ", "Lasso, λ per parameter"
TRACE, REFIT, HALF_REFIT = "With --df trace", "With --refit", "One λ, half refit"
LASSOS: dict[str, list[str]] = {
    ONE_LAMBDA: ["--lambda-per", "model"], TWO_LAMBDAS: [],
    "Lasso, λ per term": ["--lambda-per", "term"], TRACE: ["--df", "trace"], REFIT: ["--refit"]}
# With a lambda per parameter on a grid of 8 by 8. A difference under 0.005 counts as none.
BAMLSS = ["bamlss", "0.093, 0.082", "18, 18", "14, 13", ""]

RENT_FACTORS = ["decade", "sizeclass", "rooms", "quality", "hotwater", "central", "tiles",
                "bathextra", "kitchen"]
RENT = Data("rent", ["rentm", "district", *RENT_FACTORS], "the Munich rents of 2003: the data set "
            "rent of the R package catdata, with the classes that docs/studies.md gives")
HELSINKI = Data("helsinki", ["tmax", "tmax_lag"], "Helsinki's daily maximum temperature and that "
                "of the day before, from NOAA's GHCN-Daily")


def plain(response: str, factors: Sequence[str]) -> list[str]:
    return [f"{response} ~ " + " + ".join(f"factor({name})" for name in factors), "sigma ~ ."]


def fused(response: str, nominal: Sequence[str], ordinal: Sequence[str]) -> list[str]:
    return [f"{response} ~ la({' + '.join(nominal)}, fuse=nominal)"
            f" + la({' + '.join(ordinal)}, fuse=ordinal)", "sigma ~ ."]


RENT_MODEL = fused("rentm", ["district"], RENT_FACTORS)


def draw(work: Workspace, rng: random.Random) -> Path:
    rows = []
    for _ in range(1000):
        levels = {name: rng.randrange(len(effect)) for name, effect in TRUTH["mu"].items()}
        mu, log_sigma = (INTERCEPTS[k] + sum(TRUTH[k][name][j] for name, j in levels.items())
                         for k in TRUTH)
        rows.append([rng.gauss(mu, math.exp(log_sigma)), *levels.values()])
    return work.write(["y", *TRUTH["mu"]], rows)


def judge(beta: dict[str, float], parameter: str) -> dict[str, float]:
    """Effects are taken from the first level. Differences are those that the penalty has."""
    truth = TRUTH[parameter]
    found = {name: [beta.get(f"{name}[{j}]", 0) for j in range(len(effect))]
             for name, effect in truth.items()}
    equal = [(name, j, k) for name, effect in SIGNAL[parameter].items()
             for j, k in itertools.combinations(range(len(effect)), 2)
             if effect[j] == effect[k] and (name in NOMINAL or k == j + 1)]
    return {"error": sum((b - t + truth[name][0]) ** 2 for name in truth
                         for b, t in zip(found[name], truth[name])),
            "differences": 100 * statistics.fmean(found[x][j] != found[x][k] for x, j, k in equal),
            "kept": 100 * statistics.fmean(any(found[name]) for name in NOISE),
            "lost": 100 * statistics.fmean(not any(found[name]) for name in SIGNAL[parameter])}


def half_refit(work: Workspace, data: Path, formulas: list[str], model: Model) -> Coefficients:
    """Halfway between a fit with one lambda and its refit. Both have the same zeros and ties."""
    chosen = next(term["lambda"] for term in model.summary["terms"] if term["kind"] == "fused")
    refit = coefficients(work.fit(data, *formulas, "--lambda", chosen, "--refit"))
    return {parameter: {name: (b + refit[parameter][name]) / 2 for name, b in beta.items()}
            for parameter, beta in coefficients(model).items()}


def coefficients(model: Model) -> Coefficients:
    return {parameter: model.coefficients(parameter) for parameter in TRUTH}


def fit_lassos(work: Workspace, data: Path, formulas: list[str],
               names: Iterable[str]) -> dict[str, Coefficients]:
    models = {name: work.fit(data, *formulas, *LASSOS[name]) for name in names}
    return {**{name: coefficients(model) for name, model in models.items()},
            HALF_REFIT: half_refit(work, data, formulas, models[ONE_LAMBDA])}


def simulate(seed: int) -> Scores:
    rng = random.Random(seed)
    free, penalised = plain("y", NOMINAL + ORDINAL), fused("y", NOMINAL, ORDINAL)
    with workspace() as work:
        data, validation = draw(work, rng), draw(work, rng)
        boost = partial(work.fit, data, "--optimizer", "boost")
        models = {"Maximum likelihood": work.fit(data, *free), "Boosting, BIC": boost(*free),
                  "Boosting, held out": boost(*free, "--criterion", f"validation:{validation}"),
                  "Boosted lasso": boost(*penalised)}
        fits = {name: coefficients(model) for name, model in models.items()}
        fits |= fit_lassos(work, data, penalised, LASSOS)
    return {method: {f"{parameter} {measure}": value for parameter, beta in fit.items()
                     for measure, value in judge(beta, parameter).items()}
            for method, fit in fits.items()}


def means(results: list[Scores], method: str) -> list[str]:
    return [", ".join(mean(values(results, method, f"{parameter} {measure}"),
                           3 if measure == "error" else 0) for parameter in TRUTH)
            for measure in MEASURES]


def simulation(settings: Settings) -> None:
    results = settings.repeat(simulate)
    header = ["Method", *MEASURES.values()]
    show(f"Means of {settings.runs} runs, for mu and for sigma. The slides have only box plots.",
         header, [[method, *means(results, method)] for method in results[0]])
    first = results[:20]
    show(f"The first {len(first)} runs, beside bamlss 1.2-5 on the first 20.", header,
         [BAMLSS, *([m, *means(first, m)] for m in (TWO_LAMBDAS, TRACE, REFIT, HALF_REFIT))])
    show("The half refit less its rivals, run by run.", header[:3],
         [[rival, *(", ".join(mean(gaps(results, HALF_REFIT, rival, f"{k} {measure}"), digits)
                              for k in TRUTH)
                    for measure, digits in [("error", 4), ("differences", 1)])]
          for rival in (TWO_LAMBDAS, TRACE)])
    figures.save(settings.output / "slides-simulation.svg", [
        figures.boxes(f"{title}: {k}",
                      {m: values(results, m, f"{k} {measure}") for m in results[0]})
        for measure, title in MEASURES.items() for k in TRUTH])


def rent(settings: Settings) -> None:
    """The slides have the wave of 2007, for which no public source is known."""
    with workspace() as work:
        model = work.fit(work.write_rows(settings.rows), *RENT_MODEL, "--grid", 25)
        show(f"Munich rents: BIC {model.summary['bic']:.1f} with {model.summary['df']:.0f} df. The "
             "slides have only plots.", ["Factor", "Levels", "Groups in mu", "Groups in sigma"],
             [[name, len({row[name] for row in settings.rows}),
               *(len(model.term(name, k)["groups"]) for k in TRUTH)]
              for name in ["district", *RENT_FACTORS]])
        model.plot(settings.output / "slides-rent-bic.svg", "--kind", "criterion")
        for name in ("decade", "district"):
            model.plot(settings.output / f"slides-rent-{name}.svg", "--kind", "path",
                       "--term", model.term(name)["label"])


def log_score(fit: Coefficients, row: Row) -> float:
    mu, log_sigma = (beta["(Intercept)"] + sum(beta.get(f"{name}[{row[name]}]", 0)
                                               for name in ["district", *RENT_FACTORS])
                     for beta in fit.values())
    z = (float(row["rentm"]) - mu) / math.exp(log_sigma)
    return -log_sigma - (z * z + math.log(2 * math.pi)) / 2


def predict_fold(rows: list[Row], n_folds: int, fold: int) -> list[Scores]:
    """The log score of each row of a fold, counted from 1."""
    shuffled = random.Random(1).sample(rows, len(rows))
    with workspace() as work:
        data = work.write_rows([row for i, row in enumerate(shuffled) if i % n_folds != fold - 1])
        fits = {"Maximum likelihood":
                coefficients(work.fit(data, *plain("rentm", ["district", *RENT_FACTORS]))),
                **fit_lassos(work, data, RENT_MODEL, [ONE_LAMBDA, TWO_LAMBDAS, TRACE, REFIT])}
    return [{method: {"score": log_score(fit, row)} for method, fit in fits.items()}
            for row in shuffled[fold - 1::n_folds]]


def held_out(settings: Settings) -> None:
    settings = replace(settings, runs=max(2, settings.runs))
    folds = settings.repeat(partial(predict_fold, settings.rows, settings.runs))
    flats = [scores for fold in folds for scores in fold]
    show(f"Munich rents: the mean log density of held-out flats in {settings.runs} folds. Higher "
         "is better.", ["Method", "Log score", "Less the default's, flat by flat"],
         [[method, mean(values(flats, method, "score")),
           mean(gaps(flats, method, TWO_LAMBDAS, "score"), 4)] for method in flats[0]])


def helsinki(settings: Settings) -> None:
    models = {"constant": ["tmax ~ 1"], "mean": ["tmax ~ s(tmax_lag)"],
              "mean-and-spread": ["tmax ~ s(tmax_lag)", "sigma ~ ."]}
    rows = []
    with workspace() as work:
        data = work.write_rows(settings.rows)
        days = work.write(["tmax_lag"], [[-15], [0], [15], [25]])
        for name, formulas in models.items():
            model = work.fit(data, *formulas)
            sigma = column(table("predict", model.file, days), "sigma")
            rows.append([", ".join(formulas), f"{model.summary['df']:.1f}",
                         f"{model.summary['bic']:.0f}", ", ".join(f"{s:.2f}" for s in sigma)])
            model.plot(settings.output / f"slides-helsinki-{name}.svg", data, "--kind", "worm",
                       *([] if name == "constant" else ["--kind", "centiles"]))
    show("Helsinki's daily maximum. The slides have only plots.",
         ["Model", "df", "BIC", "sigma after -15, 0, 15 and 25 °C"], rows)


if __name__ == "__main__":
    main(__doc__, [Part("simulation", simulation, 100), Part("rent", rent, data=RENT),
                   Part("held-out", held_out, 10, RENT), Part("helsinki", helsinki, data=HELSINKI)])
