"""Each command, against closed forms for the normal linear model."""
import gzip
import math
import statistics
import subprocess
import unittest

from support import BUILD, WAGES, ProgramTest, line_data, numbers, parse_csv


class LinearModel(ProgramTest):
    def setUp(self):
        super().setUp()
        self.data = line_data()
        self.summary = self.fit(self.write("data.csv", self.data), "y ~ x")
        x, y = self.data["x"], self.data["y"]
        self.slope, self.intercept = statistics.linear_regression(x, y)
        self.mu = [self.intercept + self.slope * value for value in x]
        self.sigma = math.sqrt(statistics.fmean((a - b) ** 2 for a, b in zip(y, self.mu)))
        self.loglik = -len(y) * (math.log(2 * math.pi * self.sigma ** 2) + 1) / 2

    def test_fit_reaches_the_maximum_likelihood(self):
        self.assertEqual([self.summary[key] for key in ("family", "n", "converged")],
                         ["NO", 200, True])
        self.assert_close(self.summary["loglik"], self.loglik)
        self.assert_close(self.summary["bic"], -2 * self.loglik + 3 * math.log(200))

    def test_summary_repeats_what_fit_printed(self):
        self.assertEqual(self.json("summary", "model.json"), self.summary)
        self.assertEqual(self.lss("summary", "model.json").stdout,
                         self.lss("fit", "data.csv", "y ~ x").stdout)

    def test_coef_has_least_squares_estimates_and_intervals(self):
        row = self.table("coef", "model.json", "--interval", 0.9)[1]
        self.assertEqual(list(row), "parameter,term,name,estimate,se,lower,upper".split(","))
        se = self.sigma / math.sqrt(200 * statistics.pvariance(self.data["x"]))
        upper = statistics.NormalDist(self.slope, se).inv_cdf(0.95)
        self.assert_close([row["estimate"], row["se"], row["upper"]], [self.slope, se, upper], 1e-6)

    def test_predict_keeps_a_row_that_has_a_gap(self):
        self.write("new.csv", {"id": ["p", "q"], "x": [None, 0.5]})
        gap, row = self.table("predict", "model.json", "new.csv", "--keep", "id",
                              "--quantiles", "0.95")
        self.assertEqual(gap, {"id": "p", "mu": "", "sigma": "", "q0.95": ""})
        law = statistics.NormalDist(self.intercept + self.slope / 2, self.sigma)
        self.assert_close([row["mu"], row["q0.95"]], [law.mean, law.inv_cdf(0.95)], 1e-6)

    def test_residuals_are_standardised(self):
        z = [(y - mu) / self.sigma for y, mu in zip(self.data["y"], self.mu)]
        self.assert_close(numbers(self.table("residuals", "model.json", "data.csv"), "z"), z, 1e-6)

    def test_score_is_the_mean_log_density_in_json_and_csv(self):
        score = self.json("score", "model.json", "data.csv")
        self.assert_close([score["n"], score["log_score"]], [200, self.loglik / 200])
        self.assertEqual(numbers(self.table("score", "model.json", "data.csv"), "crps"),
                         [score["crps"]])

    def test_simulate_follows_its_seed(self):
        def draws(seed):
            return self.lss("simulate", "model.json", "data.csv", "--draws", 3, "--seed", seed)
        self.assertEqual(draws(1).stdout, draws(1).stdout)
        self.assertNotEqual(draws(1).stdout, draws(2).stdout)
        self.assertEqual([len(row) for row in parse_csv(draws(1).stdout)], [3] * 200)

    def test_centiles_follow_the_line(self):
        rows = self.table("centiles", "model.json", "--along", "x", "--from", 0, "--to", 1,
                          "--step", 0.5, "--centiles", 50)
        self.assert_close([list(row.values())[-1] for row in rows],
                          [self.intercept + self.slope * x for x in (0, 0.5, 1)], 1e-6)

    def test_a_long_file_is_streamed_with_one_header(self):
        header, body = self.read("data.csv").split("\n", 1)
        self.write("long.csv", header + "\n" + body * 400)
        short = self.lss("predict", "model.json", "data.csv").stdout.splitlines()
        long = self.lss("predict", "model.json", "long.csv").stdout.splitlines()
        self.assertTrue(long == short[:1] + short[1:] * 400)
        score = self.json("score", "model.json", "long.csv")
        self.assert_close([score["n"], score["log_score"]], [80000, self.loglik / 200])

    def test_data_may_be_piped_or_gzipped(self):
        text = self.read("data.csv")
        self.write("data.csv.gz", gzip.compress(text.encode()))
        self.assertEqual(self.fit("-", "y ~ x", stdin=text)["loglik"], self.summary["loglik"])
        self.assertEqual(self.fit("data.csv.gz", "y ~ x")["loglik"], self.summary["loglik"])

    def test_unusable_input_exits_with_1_and_names_the_place(self):
        self.write("ragged.csv", "y,x\n1,2\n3,4,5\n6,7\n")
        self.write("cut.json", self.read("model.json")[:100])
        self.assert_fails("fit", "absent.csv", "y ~ x", saying="absent.csv")
        self.assert_fails("fit", self.write("empty.csv", ""), "y ~ x", saying="empty.csv")
        self.assert_fails("fit", "ragged.csv", "y ~ x", saying=["ragged.csv", "line 3"])
        self.assert_fails("fit", "data.csv", "y ~ height", saying="height")
        self.assert_fails("fit", "data.csv", "y ~ x", "--family", "PO", saying="line 2")
        self.assert_fails("summary", "cut.json", saying="cut.json")


class OtherCommands(ProgramTest):
    def test_an_unconverged_fit_exits_with_3_and_is_printed_and_saved(self):
        summary = self.fit(WAGES, "wage ~ experience", "sigma ~ .", "--family", "BCTo",
                           "--max-iterations", 1, status=3)
        self.assertFalse(summary["converged"])
        self.assertFalse(self.json("summary", "model.json")["converged"])

    def test_path_has_a_row_for_each_point_of_the_grid(self):
        self.fit(self.write("data.csv", line_data()), "y ~ la(x + g)", "--grid", 5)
        self.assertEqual(len(self.table("path", "model.json")), 5)

    def test_families_lists_and_checks(self):
        names = [row["name"] for row in self.table("families")]
        self.assertLessEqual({"NO", "GA", "PO", "BI"}, set(names))
        self.assertEqual([row["name"] for row in self.json("families")], names)
        self.assertIn("passed", [row["result"] for row in self.table("families", "NO", "--check")])

    def test_dist_evaluates_the_normal_distribution(self):
        row, = self.table("dist", "NO", "-", stdin="mu,sigma,y,p\n1,2,0,0.9\n")
        law = statistics.NormalDist(1, 2)
        self.assert_close([row["logpdf"], row["cdf"], row["quantile"]],
                          [math.log(law.pdf(0)), law.cdf(0), law.inv_cdf(0.9)], 1e-12)

    def test_the_c_example_recovers_its_simulated_means(self):
        text = subprocess.check_output([BUILD / "examples" / "fit_arrays"], text=True)
        rows = parse_csv("\n".join(text.splitlines()[-4:]))
        truth = [5 + 4 * math.tanh(dose / 3) + field for dose, field in [(1, 0), (5, 0), (9, 1.5)]]
        self.assert_close(numbers(rows, "mu"), truth, 0.02)


if __name__ == "__main__":
    unittest.main()
