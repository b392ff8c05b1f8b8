"""Optima that are not ordinary: on a boundary, at infinity, absent, or not unique."""
import itertools
import math
import random
import unittest

from support import ProgramTest, line_data, numbers


class Diagnosis(ProgramTest):
    def warnings(self, data, *args, **options):
        self.summary = self.fit(self.write("data.csv", data), *args, **options)
        return " ".join(self.summary["warnings"])

    def assert_equals_simpler(self, data, formula, family, simpler):
        self.assertRegex(self.warnings(data, formula, "--family", family), f"boundary.* {simpler}$")
        limit = self.fit("data.csv", formula, "--family", simpler)
        self.assertAlmostEqual(self.summary["loglik"], limit["loglik"], delta=1e-5)

    def test_counts_without_overdispersion_name_the_poisson(self):
        rng = random.Random(1)
        data = {"y": [sum(rng.random() < 0.5 for _ in range(8)) for _ in range(300)],
                "x": [rng.random() for _ in range(300)]}
        for family in ("NBI", "NBII", "PIG", "ZIP"):
            self.assert_equals_simpler(data, "y ~ x", family, "PO")

    def test_light_tails_name_the_normal(self):
        rng = random.Random(2)
        data = {"y": [rng.random() + rng.random() for _ in range(300)]}
        self.assert_equals_simpler(data, "y ~ 1", "TF", "NO")

    def test_a_response_of_almost_only_zeros_has_a_finite_fit(self):
        data = {"y": [0] * 97 + [1, 1, 1]}
        for family in ("ZIP", "ZINBI", "ZAP", "NBI"):
            self.assertIn("boundary", self.warnings(data, "y ~ 1", "--family", family))
            self.assertGreater(self.summary["loglik"], 3 * math.log(0.03) - 3 - 1e-5)

    def test_separation_names_its_term(self):
        rng = random.Random(3)
        g = ["abc"[i % 3] for i in range(150)]
        x = [rng.random() for _ in g]
        data = {"y": [int(level != "c" and rng.random() < 0.5) for level in g], "g": g, "x": x,
                "sharp": [int(value > 0.5) for value in x]}
        self.assertRegex(self.warnings(data, "y ~ x + g", "--family", "BI"),
                         "separation by g: .* 50 of 150 rows")
        self.assertIn("separation by x", self.warnings(data, "sharp ~ x", "--family", "BI"))

    def test_separation_under_a_penalty_that_levels_off_is_explained(self):
        rng = random.Random(4)
        data = {f"x{j}": [rng.gauss(0, 1) for _ in range(150)] for j in range(500)}
        data["y"] = [int(a + b > 0) for a, b in zip(data["x0"], data["x1"])]
        said = self.warnings(data, "y ~ la(., penalty=scad)", "--family=BI", "--lambda=8",
                             "--max-iterations=8", status=3)
        self.assertIn("complete separation", said)

    def test_a_wide_fit_at_a_small_lambda_stops_early_and_says_why(self):
        rng = random.Random(5)
        data = {name: [rng.gauss(0, 1) for _ in range(30)]
                for name in ("y", *(f"x{j}" for j in range(70)))}
        for penalty in "ridge", "lasso":
            with self.subTest(penalty):
                said = self.warnings(data, f"y ~ la(., penalty={penalty})", "--lambda=1", status=3)
                self.assertIn("mu has enough coefficients to fit every row", said)
                self.assertLess(self.summary["iterations"], 200)
                self.fit("data.csv", f"y ~ la(., penalty={penalty})", "sigma ~ 0", "--lambda=1")

    def test_an_ordinary_fit_has_no_warning(self):
        self.assertEqual(self.warnings(line_data(), "y ~ s(x) + g", "sigma ~ x"), "")

    def test_a_scale_that_collapses_on_one_row_is_never_a_good_fit(self):
        data = line_data()
        data["g"][0] = "alone"
        self.assertIn("unbounded", self.warnings(data, "y ~ x + g", "sigma ~ g", status=3))
        self.assertFalse(self.summary["converged"])

    def test_a_constant_response_is_never_a_good_fit(self):
        for family in ("NO", "GA", "TF", "WEI", "tweedie"):
            self.write("data.csv", {"y": [2.5] * 30, "x": range(30)})
            self.assert_fails("fit", "data.csv", "y ~ x", "--family", family, saying="constant",
                              status=3)

    def test_an_exact_line_gets_its_coefficients_and_a_warning(self):
        data = {"x": range(20), "y": [3 + 0.1 * x for x in range(20)]}
        self.assertIn("unbounded", self.warnings(data, "y ~ x", status=3))
        self.assert_close(list(self.estimates().values())[:2], [3, 0.1], 1e-12)

    def test_a_scale_that_bends_towards_tied_rows_is_held_stiffer(self):
        rng = random.Random(6)
        x = [i / 120 for i in range(120)]
        data = {"x": x, "y": [0 if 50 <= i < 62 else rng.gauss(0, 1) for i in range(120)]}
        said = self.warnings(data, "y ~ 0", "sigma ~ s(x, k=30)", "--criterion", "aic")
        self.assertIn("held stiffer", said)
        self.assertGreater(min(numbers(self.table("predict", "model.json", "data.csv"), "sigma")),
                           0.01)

    def test_a_pole_at_zero_is_no_collapse(self):
        rng = random.Random(4)
        data = {"y": [rng.weibullvariate(1, 0.15) for _ in range(1000)]}
        self.assertEqual(self.warnings(data, "y ~ 1", "--family", "WEI"), "")

    def test_columns_that_add_nothing_are_named_and_not_counted(self):
        data = line_data()
        data |= {"twin": data["x"], "one": [7] * 200, "u": [i % 7 for i in range(200)]}
        data["sum"] = [x + 3 * u for x, u in zip(data["x"], data["u"])]
        said = self.warnings(data, "y ~ x + twin + one + u + sum")
        for text in ("twin was dropped", "one was dropped, because it is constant", "sum was"):
            self.assertIn(text, said)
        plain = self.fit("data.csv", "y ~ x + u")
        self.assertEqual(self.summary["df"], 4)
        self.assert_close(self.summary["loglik"], plain["loglik"], 1e-12)

    def test_a_collapse_does_not_end_in_a_flattened_smooth_that_passes_for_a_fit(self):
        """The smooth can go through every row of one group, whose sigma may then fall to 0."""
        said = ""
        for seed in range(24):
            rng = random.Random(seed)
            wiggle = [rng.gauss(0, 1) for _ in range(12)]
            self.write("data.csv", {"y": [rng.gauss(wiggle[i % 12], 0.3) for i in range(60)],
                                    "x": [i % 12 for i in range(60)],
                                    "g": [f"g{i // 12}" for i in range(60)]})
            constant = self.fit("data.csv", "y ~ s(x, k=12)")
            free = self.fit("data.csv", "y ~ s(x, k=12)", "sigma ~ g + s(x, k=6)",
                            "--max-iterations=100", status=(0, 3))
            said += " ".join(free["warnings"])
            if not free["warnings"]:
                self.assertGreater(free["loglik"], constant["loglik"] - 1, f"seed {seed}")
        self.assertIn("unbounded", said)

    def test_lambdas_that_do_not_settle_are_reported(self):
        """With 50 rows and AIC, the smooths of sigma often chase single rows."""
        said = ""
        for seed in range(40):
            rng = random.Random(seed)
            x, z = ([rng.random() for _ in range(50)] for _ in range(2))
            y = [rng.gauss(math.sin(9 * a) + math.sin(7 * b), 0.4) for a, b in zip(x, z)]
            said += self.warnings({"y": y, "x": x, "z": z}, "y ~ s(x) + s(z)", "sigma ~ .",
                                  "--criterion=aic", "--max-iterations=100", status=(0, 3))
        self.assertIn("had not settled", said)

    def test_noise_far_below_the_signal_is_measured(self):
        """A cubic is a spline, so the smooth can follow it as closely as the noise allows."""
        rng = random.Random(1)
        x, z = ([rng.random() for _ in range(500)] for _ in range(2))
        for sd, criterion in itertools.product((1e-2, 1e-4, 1e-6, 1e-9), ("bic", "reml")):
            with self.subTest(sd=sd, criterion=criterion):
                sigma = [sd * math.exp(-3 * value) for value in x]
                y = [rng.gauss(value ** 3 - value, s) for value, s in zip(x, sigma)]
                self.assertEqual(self.warnings({"y": y, "x": x, "z": z}, "y ~ s(x) + s(z)",
                                               "sigma ~ s(x)", "--criterion", criterion), "")
                found = numbers(self.table("predict", "model.json", "data.csv"), "sigma")
                self.assertLess(max(abs(math.log(a / b)) for a, b in zip(found, sigma)), 0.4)

    def test_running_out_of_iterations_still_gives_the_fit(self):
        self.warnings(line_data(), "y ~ x", "sigma ~ x", "--max-iterations", 1, status=3)
        self.assertFalse(self.json("summary", "model.json")["converged"])


class Routes(ProgramTest):
    def test_bfgs_reaches_the_same_optimum(self):
        rng = random.Random(5)
        x = [rng.random() for _ in range(500)]
        y = [math.exp(math.sin(5 * v) + 0.2 * (1 + v) * rng.gauss(0, 1) / rng.uniform(0.4, 1))
             for v in x]
        self.write("data.csv", {"y": y, "x": x})
        for family, smooth in [("GA", "s(x)"), ("BCTo", "s(x, lambda=5)"), ("WEI", "x")]:
            fits = []
            for optimizer in ("backfit", "bfgs"):
                self.fit("data.csv", f"y ~ {smooth}", "sigma ~ x", "--family", family,
                         "--optimizer", optimizer)
                fits.append(numbers(self.table("predict", "model.json", "data.csv"), "mu"))
            self.assert_close(*fits, 2e-4)

    def test_bfgs_refuses_a_lasso_by_name(self):
        self.assert_fails("fit", self.write("data.csv", line_data()), "y ~ la(x)", "--optimizer",
                          "bfgs", saying="la(x)", status=2)


if __name__ == "__main__":
    unittest.main()
