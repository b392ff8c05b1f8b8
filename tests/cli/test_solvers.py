"""Backfitting, coordinate descent and LARS minimise the same objective."""
import math
import random
import unittest

from support import ProgramTest, numbers

OPTIMIZERS = ("backfit", "cd", "lars")


def simulate(n, p, seed):
    """Correlated columns x1..xp of which four matter, factors f and g, and three responses."""
    rng = random.Random(seed)
    common = [rng.gauss(0, 0.6) for _ in range(n)]
    data = {f"x{j}": [round(c + rng.gauss(0, 0.8), 4) for c in common] for j in range(1, p + 1)}
    data["f"] = [rng.choice("abcdefgh") for _ in range(n)]
    data["g"] = [rng.choice("uvw") for _ in range(n)]
    data["z"] = [rng.random() for _ in range(n)]
    data["w"] = [rng.randint(1, 3) for _ in range(n)]
    eta = [a - 0.7 * b + 0.4 * c + 0.8 * (f > "d") + math.sin(6 * z) for a, b, c, f, z
           in zip(data["x1"], data["x2"], data["x3"], data["f"], data["z"])]
    data["y"] = [rng.gauss(e, math.exp(0.4 * x)) for e, x in zip(eta, data["x4"])]
    data["hit"] = [int(rng.random() < 1 / (1 + math.exp(-e))) for e in eta]
    data["count"] = [int(rng.expovariate(math.exp(-e / 2))) for e in eta]
    return data


def columns(p):
    return " + ".join(f"x{j}" for j in range(1, p + 1))


class Agreement(ProgramTest):
    X = columns(12)

    def assert_agree(self, *args, tolerance=1e-5):
        self.write("data.csv", simulate(300, 12, seed=1))
        fits = [(self.fit("data.csv", *args, "--optimizer", optimizer), self.estimates())
                for optimizer in OPTIMIZERS]
        reference, expected = fits[0]
        for optimizer, (summary, estimates) in zip(OPTIMIZERS[1:], fits[1:]):
            with self.subTest(optimizer=optimizer, args=args):
                self.assert_close(summary["loglik"], reference["loglik"], tolerance)
                self.assert_close(summary["df"], reference["df"], tolerance)
                self.assert_close(list(estimates.values()), list(expected.values()), tolerance)
                self.assertEqual([value == 0 for value in estimates.values()],
                                 [value == 0 for value in expected.values()])

    def test_on_the_lasso_in_several_families(self):
        self.assert_agree(f"y ~ la({self.X})", "sigma ~ 0", "--lambda", 20)
        self.assert_agree(f"hit ~ la({self.X})", "--family", "BI", "--lambda", 4)
        self.assert_agree(f"count ~ la({self.X}) + offset(z)", "--family", "PO", "--lambda", 15)

    def test_on_location_and_scale_with_weights(self):
        self.assert_agree(f"y ~ la({self.X})", f"sigma ~ la({self.X})", "--weights", "w",
                          "--lambda", "mu=20,sigma=30")

    def test_on_other_penalties(self):
        for option in ("penalty=enet, alpha=0.4", "penalty=ridge", "penalty=scad", "penalty=mcp",
                       "adaptive=ml"):
            self.assert_agree(f"y ~ la({self.X}, {option})", "sigma ~ 0", "--lambda", 30)

    def test_on_factors(self):
        for terms in (f"la({self.X} + f + g)", f"la({self.X} + f + g, group=false)",
                      f"la({self.X}) + la(f, fuse=nominal)", f"pfl({self.X}, alpha=0.8)"):
            self.assert_agree(f"hit ~ {terms}", "--family", "BI", "--lambda", 3)

    def test_beside_unpenalised_aliased_and_smooth_terms(self):
        self.assert_agree(f"y ~ g + z + I(2 * z) + la({self.X})", "sigma ~ x4", "--lambda", 20)
        self.assert_agree(f"y ~ s(z, lambda=5) + re(f, lambda=2) + la({self.X})", "--lambda", 20)
        self.assert_agree(f"y ~ s(z) + la({self.X})", "--lambda", 20, tolerance=1e-3)

    def test_on_the_choice_of_lambda(self):
        self.assert_agree(f"hit ~ la({self.X})", "--family", "BI", "--grid", 20)


class ConcavePenalties(ProgramTest):
    def test_every_point_of_a_path_converges(self):
        self.write("data.csv", simulate(400, 4, seed=8))
        for penalty in ("scad", "mcp", "bridge", "l0"):
            terms = (f"la(f, fuse=nominal, penalty={penalty}) + "
                     f"la({columns(4)} + g, penalty={penalty})")
            for optimizer in ("backfit", "cd"):
                with self.subTest(penalty=penalty, optimizer=optimizer):
                    self.fit("data.csv", f"y ~ {terms}", "sigma ~ .", "--grid", 8,
                             "--optimizer", optimizer)
                    self.assertEqual(set(numbers(self.table("path", "model.json"), "converged")),
                                     {1})
                    self.assertGreater(self.estimates()["mu", "x1"], 0.5)


class Knots(ProgramTest):
    def path(self, *args):
        """The rows of the path, as lambda and a list of coefficients."""
        self.fit("data.csv", *args, "--optimizer", "lars")
        return [(float(row["lambda.mu"]), [float(row[name]) for name in row if "x" in name])
                for row in self.table("path", "model.json")]

    def test_the_path_is_straight_between_its_points_and_bends_at_them(self):
        self.write("data.csv", simulate(40, 8, seed=5))
        for term in (f"la({columns(8)})", f"pfl({columns(5)}, alpha=0.5)"):
            model = (f"y ~ z + {term}", "sigma ~ 0")
            path = self.path(*model)
            self.assertGreater(len(path), 5)
            slopes = []
            for (high, before), (low, after) in zip(path, path[1:]):
                self.fit("data.csv", *model, "--lambda", (high + low) / 2, "--optimizer", "backfit")
                middle = [value for (_, name), value in self.estimates().items() if "x" in name]
                self.assert_close(middle, [(a + b) / 2 for a, b in zip(before, after)], 1e-5)
                slopes.append([(b - a) / (high - low) for a, b in zip(before, after)])
            for before, after in zip(slopes, slopes[1:]):
                self.assertGreater(max(abs(a - b) for a, b in zip(before, after)), 1e-4)

    def test_a_curved_path_gets_the_default_search(self):
        self.write("data.csv", simulate(100, 5, seed=6))
        self.assertGreaterEqual(len(self.path(f"hit ~ la({columns(5)})", "--family", "BI")), 100)


class MoreColumnsThanRows(ProgramTest):
    def test_the_optimality_conditions_hold(self):
        n, p, strength = 40, 600, 3
        data = simulate(n, p, seed=2)
        names = [f"x{j}" for j in range(1, p + 1)]
        self.write("data.csv", {name: data[name] for name in ["y", *names]})
        for optimizer in ("cd", "lars"):
            self.fit("data.csv", "y ~ la(.)", "sigma ~ 0", "--lambda", strength,
                     "--optimizer", optimizer)
            fitted = numbers(self.table("predict", "model.json", "data.csv"), "mu")
            estimates = self.estimates()
            self.assertGreater(sum(estimates["mu", name] != 0 for name in names), 20)
            for name in names:
                mean = sum(data[name]) / n
                deviation = math.sqrt(sum((x - mean) ** 2 for x in data[name]) / n)
                pull = sum((x - mean) / deviation * (y - mu)
                           for x, y, mu in zip(data[name], data["y"], fitted))
                if estimates["mu", name] == 0:
                    self.assertLessEqual(abs(pull), strength + 1e-6)
                else:
                    self.assert_close(pull, math.copysign(strength, estimates["mu", name]), 1e-6)

    def test_the_search_stops_short_of_the_collapse_of_sigma(self):
        self.write("data.csv", simulate(250, 300, seed=7))
        model = (f"y ~ la({columns(300)})", f"sigma ~ la({columns(300)})")
        summary = self.fit("data.csv", *model)
        self.assertEqual(summary["optimizer"], "cd")
        self.assertLess(summary["df"], 30)
        self.assertGreater(self.estimates()["mu", "x1"], 0)
        self.assertFalse(self.fit("data.csv", model[0], "--lambda", 1, status=3)["converged"])

    def test_threads_do_not_change_a_bit(self):
        self.write("data.csv", simulate(700, 200, seed=3))
        results = []
        for threads in (1, 3):
            self.fit("data.csv", f"hit ~ la({columns(200)})", "--family", "BI", "--lambda", 3,
                     "--optimizer", "cd", "--threads", threads)
            results.append(self.estimates())
        self.assertEqual(*results)

    def test_lqa_is_refused_by_name(self):
        self.write("data.csv", simulate(50, 4, seed=4))
        self.assert_fails("fit", "data.csv", "y ~ la(x1 + x2)", "--optimizer", "cd",
                          "--exact=false", status=2, saying=["--exact=false", "backfit"])


if __name__ == "__main__":
    unittest.main()
