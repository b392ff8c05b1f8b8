"""Responses in categories and in several columns."""
import json
import math
import random
import shlex
import shutil
import statistics
import unittest

from support import ROOT, ProgramTest, numbers

# Rows in each category, for the groups a and b.
COUNTS = {"a": {"bus": 30, "car": 50, "on foot": 20}, "b": {"bus": 10, "car": 15, "on foot": 25}}
MCMC = ["--sampler", "mcmc", "--chains", 2]


def travel():
    rows = [(mode, g) for g in COUNTS for mode, n in COUNTS[g].items() for _ in range(n)]
    return dict(zip(["mode", "g"], map(list, zip(*rows))))


def grades(n=3000):
    """A latent 1.5 x plus logistic noise, cut at -1, 0.5 and 2."""
    rng = random.Random(2)
    x = [rng.gauss(0.3, 1) for _ in range(n)]
    latent = [1.5 * value + math.log(1 / rng.random() - 1) for value in x]
    return {"y": [sum(value > cut for cut in (-1, 0.5, 2)) for value in latent], "x": x}


def correlation(x):
    return 0.8 * math.sin(2 * math.pi * x)


def pairs(n=3000):
    """Unit variances, the means x and -x, and a correlation that changes sign along x."""
    rng = random.Random(3)
    x = [rng.random() for _ in range(n)]
    first = [rng.gauss(0, 1) for _ in x]
    second = [rng.gauss(correlation(v) * e, math.sqrt(1 - correlation(v) ** 2))
              for v, e in zip(x, first)]
    return {"u": [v + e for v, e in zip(x, first)], "v": [e - v for v, e in zip(x, second)], "x": x}


class Multinomial(ProgramTest):
    def setUp(self):
        super().setUp()
        self.model = [self.write("travel.csv", travel()), "mode ~ g", "--family", "multinomial"]
        self.write("new.csv", {"g": ["a", "b"]})

    def test_a_saturated_model_predicts_the_shares_with_binomial_intervals(self):
        self.fit(*self.model)
        for g, row in zip("ab", self.table("predict", "model.json", "new.csv", "--interval", 0.95)):
            total = sum(COUNTS[g].values())
            for mode, n in COUNTS[g].items():
                self.assert_close(row["p." + mode], n / total, 1e-6)
                logit = math.log(n / (total - n)) + 1.959964 * math.sqrt(1 / n + 1 / (total - n))
                self.assert_close(row[f"p.{mode}.upper"], 1 / (1 + math.exp(-logit)), 1e-5)

    def test_scores_follow_their_definitions(self):
        self.fit(*self.model)
        cells = [(n, n / sum(group.values())) for group in COUNTS.values() for n in group.values()]
        score = self.json("score", "model.json", "travel.csv")
        self.assert_close(score["log_score"], sum(n * math.log(p) for n, p in cells) / 150, 1e-6)
        self.assert_close(score["brier"], sum(n * (1 - p) for n, p in cells) / 150, 1e-6)
        self.assert_close(score["accuracy"], 75 / 150)

    def test_a_category_may_have_its_own_formula(self):
        self.assertEqual(self.fit(*self.model, "`on foot` ~ 1")["df"], 3)
        self.assertEqual(self.fit(*self.model, "mu.car ~ 1")["df"], 3)

    def test_simulations_are_categories(self):
        self.fit(*self.model)
        drawn = list(self.table("simulate", "model.json", "new.csv", "--draws", 2000)[0].values())
        self.assertEqual(set(drawn), set(COUNTS["a"]))
        self.assert_close(drawn.count("car") / 2000, 0.5, 0.04)

    def test_a_category_of_dropped_rows_gets_no_parameter(self):
        self.write("travel.csv", self.read("travel.csv") + "bike,\n")
        summary = self.fit(*self.model)
        self.assertEqual([p["name"] for p in summary["parameters"]], ["mu.car", "mu.on foot"])
        self.assertEqual(summary["n_dropped"], 1)

    def test_posterior_probabilities_add_up(self):
        self.fit(*self.model, *MCMC)
        row = self.table("predict", "model.json", "new.csv")[0]
        self.assert_close(sum(float(row["p." + mode]) for mode in COUNTS["a"]), 1)
        self.assert_close(row["p.car"], 0.5, 0.02)

    def test_what_cannot_be_right_is_refused(self):
        self.fit(*self.model)
        self.assert_fails("predict", "model.json", "new.csv", "--mean", status=2, saying="category")
        self.write("other.csv", {"mode": ["bike"], "g": ["a"]})
        self.assert_fails("score", "model.json", "other.csv", saying=["line 2", "bike"])
        self.write("travel.csv", {"mode": ["car"] * 4, "g": "abab"})
        self.assert_fails("fit", *self.model, saying=["single category", "car"])
        self.write("travel.csv", {"mode": range(300), "g": "ab" * 150})
        self.assert_fails("fit", *self.model, saying="300 categories")

    def test_a_model_file_whose_categories_disagree_is_refused(self):
        self.fit(*self.model)
        document = json.loads(self.read("model.json"))
        document["design"]["response"]["parts"][0]["levels"][0] = "tram"
        self.write("model.json", json.dumps(document))
        self.assert_fails("predict", "model.json", "new.csv", saying="levels")


class Ordinal(ProgramTest):
    def test_the_slope_and_the_cut_points_are_recovered(self):
        summary = self.fit(self.write("d.csv", grades()), "y ~ x", "--family", "ordinal")
        cuts = [row["upper_cut"] for row in summary["details"]["response"]["categories"]]
        self.assert_close(cuts[:3], [-1, 0.5, 2], 0.12)
        self.assert_close(self.estimates()["mu", "x"], 1.5, 0.07)
        at_zero = self.table("predict", "model.json", self.write("new.csv", {"x": [0]}))[0]
        self.assert_close(at_zero["p.0"], 1 / (1 + math.exp(-cuts[0])))
        z = numbers(self.table("residuals", "model.json", "d.csv"), "z")
        self.assert_close([statistics.mean(z), statistics.stdev(z)], [0, 1], 0.05)

    def test_two_categories_are_a_logistic_regression(self):
        self.write("d.csv", grades(300))
        fits = [self.fit("d.csv", "I(y > 1) ~ x", "--family", family)["loglik"]
                for family in ("binomial", "ordinal", "multinomial")]
        self.assert_close(fits[1:], [fits[0]] * 2)

    def test_an_alphabetical_order_is_pointed_out(self):
        self.write("d.csv", {"y": ["low", "medium", "high"] * 5})
        self.assertIn("alphabetical", self.fit("d.csv", "y ~ 1", "--family=ordinal")["warnings"][0])
        ordered = 'factor(y, levels=c("low", "medium", "high")) ~ 1'
        self.assertEqual(self.fit("d.csv", ordered, "--family=ordinal")["warnings"], [])


class Vectors(ProgramTest):
    def test_a_correlation_that_depends_on_a_covariate_is_recovered(self):
        self.fit(self.write("d.csv", pairs()), "cbind(u, v) ~ x", "sigma2 ~ s(x)", "phi1_2 ~ s(x)",
                 "--family", "mvn")
        grid = [0.1, 0.25, 0.5, 0.75, 0.9]
        rows = self.table("predict", "model.json", self.write("new.csv", {"x": grid}))
        self.assert_close(numbers(rows, "cor1_2"), [correlation(x) for x in grid], 0.08)
        self.assert_close(numbers(rows, "sd2"), [1] * 5, 0.1)
        self.assert_close(numbers(rows, "mu2"), [-x for x in grid], 0.1)
        residuals = self.table("residuals", "model.json", "d.csv")
        self.assert_close(statistics.stdev(numbers(residuals, "z2")), 1, 0.03)
        drawn = self.table("simulate", "model.json", "new.csv", "--draws", 2000)[1]
        u, v = ([float(drawn[f"sim{j}.{name}"]) for j in range(1, 2001)] for name in "uv")
        self.assert_close(statistics.correlation(u, v), float(rows[1]["cor1_2"]), 0.03)

    def test_ten_columns_give_the_sample_moments(self):
        rng = random.Random(4)
        common = [rng.gauss(0, 1) for _ in range(200)]
        data = {f"y{j}": [j * rng.gauss(value, 1) for value in common] for j in range(1, 11)}
        summary = self.fit(self.write("d.csv", data), f"cbind({', '.join(data)}) ~ 1",
                           "--family", "mvn")
        row = self.table("predict", "model.json", "d.csv")[0]
        self.assert_close(row["sd7"], statistics.pstdev(data["y7"]), 1e-5)
        self.assert_close(row["cor3_10"], statistics.correlation(data["y3"], data["y10"]), 1e-5)
        score = self.json("score", "model.json", "d.csv")
        self.assert_close(score["log_score"], summary["loglik"] / 200)

    def test_the_posterior_agrees_with_the_mode(self):
        model = [self.write("d.csv", pairs(300)), "cbind(u, v) ~ x", "phi1_2 ~ x", "--family=mvn"]
        self.write("new.csv", {"x": [0.2], "u": [0], "v": [0]})
        found = []
        for options in ([], MCMC):
            self.fit(*model, *options)
            row = self.table("predict", "model.json", "new.csv", "--interval", 0.9)[0]
            found.append([float(row["cor1_2"]), float(row["cor1_2.lower"]),
                          self.json("score", "model.json", "new.csv")["log_score"]])
        self.assert_close(*found, 0.03)

    def test_one_column_or_too_many_are_refused(self):
        self.write("d.csv", pairs(30))
        self.assert_fails("fit", "d.csv", "u ~ x", "--family", "mvn", saying="cbind(y1, y2)")
        self.assert_fails("fit", "d.csv", f"cbind({', '.join('u' * 22)}) ~ x", "--family", "mvn",
                          saying="22 columns")


class Examples(ProgramTest):
    def test_the_examples_run_without_a_warning(self):
        shutil.copytree(ROOT / "examples" / "responses", self.folder, dirs_exist_ok=True)
        commands = [shlex.split(line) for line in self.read("README.md").splitlines()
                    if line.startswith("    lss ")]
        self.assertEqual(len(commands), 9)
        for command in commands:
            self.assertEqual(self.lss(*command[1:]).stderr, "")


if __name__ == "__main__":
    unittest.main()
