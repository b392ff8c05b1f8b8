"""The simulated tables, as lines of CSV. Each is the same on every run."""
from collections.abc import Iterator
from math import cos, exp, pi, sin, sqrt
from random import Random


def smooth(n_rows: int) -> Iterator[str]:
    """Normal responses. x1 to x4 bend mu, x1 and x2 bend log sigma, and x5 and x6 do nothing."""
    rng = Random(n_rows)
    layout = ",".join(["%.7f"] * 7)
    yield "y,x1,x2,x3,x4,x5,x6"
    for _ in range(n_rows):
        x1, x2, x3, x4, x5, x6 = (rng.random() for _ in range(6))
        mu = 2 * sin(pi * x1) + exp(2 * x2) + sin(12 * x3) + (2 * x4 - 1) ** 2
        log_sigma = cos(6 * x1) / 2 + 0.8 * x2 - 0.3
        yield layout % (mu + exp(log_sigma) * rng.gauss(0, 1), x1, x2, x3, x4, x5, x6)


def wide(n_rows: int, n_columns: int, correlation: float = 0.2) -> Iterator[str]:
    """Binary responses. The first 20 equicorrelated columns have log odds of +0.5 and -0.5."""
    rng = Random(n_rows)
    layout = "%d" + ",%.4f" * n_columns
    yield ",".join(["y", *(f"x{j}" for j in range(1, n_columns + 1))])
    for _ in range(n_rows):
        shared = sqrt(correlation) * rng.gauss(0, 1)
        x = [rng.gauss(shared, sqrt(1 - correlation)) for _ in range(n_columns)]
        odds = exp((sum(x[0:20:2]) - sum(x[1:20:2])) / 2)
        yield layout % (rng.random() < odds / (1 + odds), *x)
