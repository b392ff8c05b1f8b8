"""One small model of every kind, and simulated rows that all of them fit.

The tests of invariance, allocation, embedding and compatibility go through this list, so a new
family of terms, responses or engines needs only a line here.
"""
import math
import random
from typing import NamedTuple

REGIONS = "from,to\nr0,r1\nr1,r2\nr2,r3\nr3,r4\nr4,r0\nr1,r3\n"


class Kind(NamedTuple):
    formulas: str  # Separated by semicolons. " + " separates terms, and occurs within none.
    options: str = ""
    draws: bool = False  # The result depends on random numbers, which go by position.

    @property
    def words(self):
        return [*self.formulas.split("; "), *(f"--{word}" for word in self.options.split())]

    @property
    def response(self):
        return self.formulas.split(" ~ ")[0]


FOLDS = "criterion=cv:3 cv-group=fold"
CHAINS = "sampler=mcmc chains=2 iterations=30 burnin=20"

KINDS = {
    "linear": Kind("y ~ x*f + poly(z, 2) + I(u^2); sigma ~ x"),
    "spline": Kind("y ~ s(x, k=6) + f + s(u, k=5, bs=cc); sigma ~ s(z, k=5)"),
    "varying": Kind("y ~ s(x, k=5, by=f) + s(z, k=5, by=u)", "criterion=aic"),
    "monotone": Kind("y ~ s(z, k=6, monotone=increasing) + f"),
    "tensor": Kind("y ~ te(x, z, k=4) + f", "criterion=gcv"),
    "random": Kind("y ~ x + re(region) + re(f, by=z)", "criterion=reml"),
    "sparse": Kind("y ~ x + re(id, lambda=2)"),
    "map": Kind('y ~ x + mrf(region, graph="regions.csv")', "criterion=reml"),
    "lasso": Kind("y ~ la(x+z+u) + la(f); sigma ~ la(x+u)", "grid=4"),
    "fused": Kind("y ~ z + la(f, fuse=nominal) + la(region, fuse=ordinal)"),
    "pairwise": Kind("y ~ pfl(x+z+u) + f", "grid=5"),
    "selected": Kind("y ~ s(x, k=6, select=true) + s(u, k=6, select=true)", "grid=5"),
    "scad": Kind("count ~ la(x+z+u, penalty=scad) + f", "family=PO lambda=3"),
    "refit": Kind("y ~ la(x+z+u) + la(f, fuse=nominal)", "refit=true lambda-per=term grid=4"),
    "folds": Kind("y ~ la(x+z+u) + f", FOLDS),
    "smooth_folds": Kind("y ~ s(x, k=6) + f", FOLDS),
    "cd": Kind("ill ~ la(x+z+u)", "family=BI optimizer=cd"),
    "lars": Kind("y ~ la(x+z+u)", "optimizer=lars"),
    "bfgs": Kind("size ~ s(x, k=5, df=3) + f; sigma ~ z", "family=GA optimizer=bfgs"),
    "boost": Kind("y ~ s(x, k=6) + z + u; sigma ~ x", "optimizer=boost steps=30"),
    "boost_folds": Kind("y ~ x + z + u", f"optimizer=boost steps=30 {FOLDS}"),
    "bootstrap": Kind("y ~ la(x+z+u) + f", "lambda=5 bootstrap=10", draws=True),
    "mcmc": Kind("y ~ s(x, k=5) + la(z+u); sigma ~ x", CHAINS, draws=True),
    "heavy": Kind("y ~ x + z + f; sigma ~ x", "family=TF"),
    "box_cox": Kind("size ~ s(x, k=5) + f; sigma ~ z", "family=BCCGo"),
    "counts": Kind("count ~ s(x, k=5) + f + offset(shift)", "family=NBI"),
    "zeros": Kind("count ~ x + f; sigma ~ z", "family=ZAP"),
    "trials": Kind("cbind(count, 30-count) ~ x + f", "family=BB"),
    "quasi": Kind("count ~ s(x, k=5) + f", "family=quasipoisson"),
    "censored": Kind("Surv(size, ill) ~ x + f", "family=WEI"),
    "truncated": Kind("size ~ x + f", "family=LOGNO truncate=0.01:"),
    "multinomial": Kind("grade ~ x + z", "family=multinomial"),
    "ordinal": Kind("grade ~ s(x, k=5) + f", "family=ordinal"),
    "mvn": Kind("cbind(y, size) ~ x + f", "family=mvn"),
    "cox": Kind("Surv(size, ill) ~ s(size, k=5) + x + f", "family=cox nodes=8"),
}


def simulate(n, seed):
    """A dictionary of columns."""
    rng = random.Random(seed)
    rows = []
    for i in range(n):
        x, z, u = (round(rng.random(), 4) for _ in range(3))
        signal = math.sin(4 * x) + z + (0, 0, 0.8)[i % 3] + 0.2 * (i % 5)
        noise = rng.gauss(0, 1) / math.sqrt(rng.gammavariate(2.5, 0.4))
        size = math.exp(signal / 2) * rng.gammavariate(4, 0.25)
        rows.append({
            "x": x, "z": z, "u": u, "f": "abc"[i % 3], "region": f"r{i % 5}", "id": f"i{i % 155}",
            "fold": i // 7 % 3, "shift": round(rng.uniform(-0.3, 0.3), 4),
            "y": round(signal + noise * math.exp(x - 1.5), 4), "size": round(size, 4),
            "count": sum(rng.random() < size / 25 for _ in range(30)),
            "ill": int(rng.random() < 0.2 + 0.7 * z),
            "grade": sum(signal + rng.gauss(0, 1) > cut for cut in (1, 2)),
        })
    return {name: [row[name] for row in rows] for name in rows[0]}


def take(columns, rows):
    return {name: [values[i] for i in rows] for name, values in columns.items()}
