"""The jobs: what lss runs, against which peer, and the target."""
import csv
from collections.abc import Callable
from pathlib import Path

import simulated
from bench import RECORDED_YARDSTICK, Bench, Cost, Result
from posterior import effective_size, spline_weights

SMOOTH = ["y ~ s(x1) + s(x2) + s(x3) + s(x4)", "sigma ~ s(x1) + s(x2)"]
GROWTH = ["bmi ~ s(I(age^(1/3)))", "sigma ~ .", "nu ~ .", "tau ~ .", "--family", "BCTo"]
OBJECTIVE_ROUNDING = 1e-9
SMOOTH_FLOOR = 0.6  # Seconds to read a million rows, and for ten cycles at 27 ns a row.


def smooth_table(bench: Bench, n_rows: int) -> Path:
    return bench.generated(f"smooth-{n_rows}.csv", lambda: simulated.smooth(n_rows))


def growth_table(bench: Bench) -> Path:
    lines = bench.real("dutch-boys-bmi.csv").read_text().splitlines()
    return bench.generated("growth.csv",
                           lambda: (line for i, line in enumerate(lines) if i == 0 or i % 5))


def yardstick(bench: Bench) -> Cost | None:
    if bench.yardstick_seconds:
        return Cost(bench.yardstick_seconds)
    cost = None if bench.alone else bench.peer("gam", smooth_table(bench, 100_000))
    bench.yardstick_seconds = cost.seconds if cost else None
    return cost


def recorded(bench: Bench, seconds: float) -> Cost | None:
    """What a peer that took `seconds` on the recording machine would take here."""
    measured = yardstick(bench)
    return Cost(seconds * measured.seconds / RECORDED_YARDSTICK) if measured else None


def smooth_100k(bench: Bench) -> Result:
    ours = bench.fit(smooth_table(bench, 100_000), *SMOOTH)
    return Result(ours, "mgcv gam", yardstick(bench), 50, most_megabytes=60)


def smooth_1m(bench: Bench) -> Result:
    table = smooth_table(bench, 1_000_000)
    ours = bench.fit(table, *SMOOTH)
    return Result(ours, "mgcv bam, mu only", bench.peer("bam", table), 5, most_megabytes=200,
                  notes=f"{ours.seconds / SMOOTH_FLOOR:.1f} times the floor of {SMOOTH_FLOOR} s")


def rent(bench: Bench) -> Result:
    ordinal = "decade sizeclass rooms quality hotwater central tiles bathextra kitchen".split()
    terms = ["la(district, fuse=nominal)", *(f"la({name}, fuse=ordinal)" for name in ordinal)]
    ours = bench.fit(bench.real("munich-rent-2003.csv"), "rentm ~ " + " + ".join(terms),
                     "sigma ~ .", "--grid", 10)
    return Result(ours, "bamlss*", recorded(bench, 143), 1000)


def growth(bench: Bench) -> Result:
    return Result(bench.fit(growth_table(bench), *GROWTH), "gamlss2*", recorded(bench, 3.4), 30)


def lasso_path(bench: Bench, job: str, table: Path, *arguments: object) -> Result:
    """Also has peers.R evaluate both solutions' objectives at each of our values of lambda."""
    arguments = (table, *arguments)
    result = Result(bench.fit(*arguments), "glmnet", least_ratio=1.5)
    model, path = bench.scratch(f"{job}.json"), bench.scratch(f"{job}-path.csv")
    if not bench.alone:
        bench.lss("fit", *arguments, "-o", model)
        bench.lss("path", model, "-o", path)
    result.peer = bench.peer(job, table, path)
    if result.peer:
        excess = float(result.peer.output)
        result.as_good = excess <= OBJECTIVE_ROUNDING
        result.notes = f"objective / glmnet's - 1 is at most {excess:.1e}"
    return result


def wide(bench: Bench) -> Result:
    table = bench.generated("wide.csv", lambda: simulated.wide(5000, 1000))
    return lasso_path(bench, "wide", table, "y ~ la(.)", "--family", "BI", "--grid", 100,
                      "--lambda-min-ratio", 0.01)


def tariff(bench: Bench) -> Result:
    formula = ("ClaimNb ~ la(factor(VehPower) + factor(pmin(VehAge, 20)) + factor(DrivAge)"
               " + log(BonusMalus) + VehBrand + VehGas + Area + Region, group=false)"
               " + offset(log(Exposure))")
    return lasso_path(bench, "tariff", bench.real("french-motor.csv.gz"), formula, "--family", "PO",
                      "--grid", 50, "--lambda-min-ratio", 0.001)


def boost(bench: Bench) -> Result:
    ours = bench.fit(bench.real("munich-rent-1999.csv"),
                     "rentsqm ~ s(area) + s(yearc) + factor(location) + cheating", "sigma ~ .",
                     "--optimizer", "boost", "--steps", 1000)
    return Result(ours, "gamboostLSS*", recorded(bench, 6.9), 100)


def sample(bench: Bench) -> Result:
    """Time per effective draw, of the worst of the predictors of mu and sigma at three flats.

    The run has 6,000 draws, as bamlss's had, in one chain for each core.
    """
    table, model = bench.real("munich-rent-1999.csv"), bench.scratch("sample.json")
    ours = bench.fit(table, "rentsqm ~ s(area) + s(yearc)", "sigma ~ .", "--sampler", "mcmc",
                     "--chains", 2, "--burnin", 200, "--iterations", 3200, "-o", model)
    draws = bench.table("samples", model)
    rows = list(csv.DictReader(table.read_text().splitlines()))
    columns = {name: [float(row[name]) for row in rows] for name in ("area", "yearc")}
    sizes = []
    for flat in [(30, 1930), (60, 1965), (120, 1990)]:
        weights = {"(Intercept)": 1.0}
        for (name, column), x in zip(columns.items(), flat):
            for j, weight in spline_weights(x, min(column), max(column)).items():
                weights[f"s({name})[{j}]"] = weight
        for parameter in ("mu", "sigma"):
            sizes.append(effective_size([
                sum(weight * float(draw[f"{parameter}.{name}"]) for name, weight in weights.items())
                for draw in draws]))
    return Result(Cost(ours.seconds / min(sizes), ours.megabytes), "bamlss*",
                  recorded(bench, 1 / 20), 200,
                  notes=f"per effective draw: {min(sizes):,.0f} of {len(draws):,}")


def joint(bench: Bench) -> Result:
    ours = bench.fit(bench.real("pbc-joint.csv"), "Surv(years, status2) ~ drug + age",
                     "mu: log(serBilir) ~ year + re(id) + re(id, by=year)", "--family", "jm",
                     "--id", "id", "--time", "year")
    return Result(ours, "JM*", recorded(bench, 9.8), 5)


def read(bench: Bench) -> Result:
    table = smooth_table(bench, 1_000_000)
    ours = bench.median(bench.build / "benchmarks" / "time_api", "read", table)
    # fread is as short as a slow spell of the machine, so it too gets the median of several runs.
    runs = filter(None, (bench.peer("fread", table) for _ in range(bench.repeats)))
    peers = sorted(runs, key=lambda cost: cost.seconds)
    return Result(ours, "fread", peers[len(peers) // 2] if peers else None, 1)


def one_row(bench: Bench) -> Result:
    model = bench.scratch("growth.json")
    bench.lss("fit", growth_table(bench), *GROWTH, "-o", model)
    seconds = bench.run(bench.build / "benchmarks" / "time_api", "row", model).output
    return Result(Cost(float(seconds)), most_seconds=1e-6, notes="the growth model, from C")


JOBS: dict[str, Callable[[Bench], Result]] = {
    "smooth-100k": smooth_100k,
    "smooth-1m": smooth_1m,
    "rent": rent,
    "growth": growth,
    "wide": wide,
    "tariff": tariff,
    "boost": boost,
    "sample": sample,
    "joint": joint,
    "read": read,
    "one-row": one_row,
}
