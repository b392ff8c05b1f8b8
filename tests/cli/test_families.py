"""Families as a user meets them: `families`, `dist`, plug-ins, censoring and losses."""
import math
import random
import shutil
import statistics
import unittest

from support import BUILD, ProgramTest, numbers

KUMARASWAMY = BUILD / "examples" / "plugins" / "kumaraswamy.so"
LOGLOGISTIC = BUILD / "examples" / "plugins" / "loglogistic.so"
FAULTY = BUILD / "tests" / "family"


def kumaraswamy_quantile(p, a, b):
    return (1 - (1 - p) ** (1 / b)) ** (1 / a)


class Plugins(ProgramTest):
    def setUp(self):
        super().setUp()
        rng = random.Random(1)
        x = [rng.random() for _ in range(1000)]
        y = [kumaraswamy_quantile(rng.random(), math.exp(0.5 + value), 3) for value in x]
        self.write("shares.csv", {"y": y, "x": x})

    def fit_kumaraswamy(self):
        return self.fit("shares.csv", "y ~ x", "--family", "kumaraswamy", "--plugin", KUMARASWAMY)

    def test_a_log_density_alone_is_fitted_predicted_and_simulated(self):
        self.assertTrue(self.fit_kumaraswamy()["converged"])
        slope = self.table("coef", "model.json", "--plugin", KUMARASWAMY)[1]
        self.assert_close(slope["estimate"], 1, 3 * float(slope["se"]))
        self.write("new.csv", {"x": [0.5]})
        arguments = "model.json", "new.csv", "--plugin", KUMARASWAMY
        [row] = self.table("predict", *arguments, "--mean", "--quantiles", "0.9")
        a, b = float(row["a"]), float(row["b"])
        mean = b * math.gamma(1 + 1 / a) * math.gamma(b) / math.gamma(1 + 1 / a + b)
        self.assert_close([row["mean"], row["q0.9"]], [mean, kumaraswamy_quantile(0.9, a, b)])
        [draws] = self.table("simulate", *arguments, "--draws", 900)
        self.assert_close(statistics.mean(map(float, draws.values())), mean, 0.03)

    def test_a_full_plugin_agrees_with_the_logistic_on_logs(self):
        self.fit("shares.csv", "y ~ x", "--family", "fisk", "--plugin", LOGLOGISTIC)
        self.fit("shares.csv", "log(y) ~ x", "--family", "LO", model="logs.json")
        plugin = self.table("coef", "model.json", "--plugin", LOGLOGISTIC)
        built_in = self.table("coef", "logs.json")
        for column in "estimate", "se":
            self.assert_close(numbers(plugin, column), numbers(built_in, column), 1e-5)

    def test_a_model_asks_for_its_plugin(self):
        self.fit_kumaraswamy()
        self.assert_fails("predict", "model.json", "shares.csv", saying=["kumaraswamy", "--plugin"])

    def test_the_examples_conform(self):
        for plugin in KUMARASWAMY, LOGLOGISTIC:
            shutil.copy(plugin, self.folder)
            report = self.lss("families", plugin.stem, "--check", "--plugin", plugin.name).stdout
            self.assertIn("passed", report)
            self.assertNotIn("failed", report)

    def test_a_wrong_score_is_caught(self):
        done = self.lss("families", "faulty", "--check", "--plugin", FAULTY / "wrong_score.so",
                        status=1)
        self.assertIn("the score of rate", done.stdout)

    def test_a_faulty_plugin_is_a_clear_error(self):
        for path, cause in [(FAULTY / "wrong_abi.so", "ABI version 99"),
                            (FAULTY / "taken_name.so", "already taken by family GA"),
                            (FAULTY / "no_entry.so", "lss_plugin_families"),
                            ("shares.csv", "cannot be loaded"),
                            ("absent.so", "no such file")]:
            self.assert_fails("families", "--plugin", path, saying=[str(path), cause])


class Dist(ProgramTest):
    def test_values_and_gaps(self):
        self.write("q.csv", {"mu": [0.5, None], "trials": [4, 4], "y": [1, 1], "p": [0.3125, 0.5]})
        first, second = self.table("dist", "binomial", "q.csv")
        self.assert_close(list(first.values()), [math.log(4 / 16), 5 / 16, 1])
        self.assertEqual(set(second.values()), {""})

    def test_an_empty_row_keeps_its_place(self):
        self.write("q.csv", "mu,y\n1,0\n,\n2,0\n")
        self.assertEqual([row["logpdf"] for row in self.table("dist", "PO", "q.csv")],
                         ["-1", "", "-2"])

    def test_errors_name_the_place(self):
        self.write("q.csv", {"mu": [1, 1], "sigma": [1, -1], "y": [1, 1]})
        self.assert_fails("dist", "NO", "q.csv", saying=["line 3", "sigma is -1"])
        self.assert_fails("dist", "TF", "q.csv", saying="nu")
        self.assert_fails("dist", "quasi", "q.csv", saying="loss", status=2)


class Responses(ProgramTest):
    def test_top_coded_exponential_has_its_closed_form(self):
        y = [0.3, 1.1, 2.5, 4, 4, 0.7, 4, 3.2]
        self.fit(self.write("d.csv", {"y": y}), "y ~ 1", "--family", "EXP", "--censor", ":4")
        self.assert_close(numbers(self.table("predict", "model.json", "d.csv"), "mu")[0],
                          sum(y) / 5, 1e-6)

    def test_zero_truncated_poisson_matches_the_mean(self):
        y = [1, 1, 2, 1, 3, 1, 2, 5]
        self.fit(self.write("d.csv", {"y": y}), "y ~ 1", "--family", "PO", "--truncate", "1:")
        row = self.table("predict", "model.json", "d.csv", "--mean")[0]
        mu = float(row["mu"])
        self.assert_close([row["mean"], mu / -math.expm1(-mu)], [2, 2], 1e-6)

    def test_every_loss_gives_group_means(self):
        self.write("d.csv", {"y": [0, 1, 1, 1, 0, 0, 1, 0, 0], "g": list("aaaabbbbb")})
        for family in ["quasipoisson"], ["quasibinomial"], ["exploss"], \
                ["quasi", "--variance-power", 1.5]:
            self.fit("d.csv", "y ~ g", "--family", *family)
            mu = numbers(self.table("predict", "model.json", "d.csv"), "mu")
            self.assert_close([mu[0], mu[-1]], [3 / 4, 1 / 5], 1e-6)


if __name__ == "__main__":
    unittest.main()
