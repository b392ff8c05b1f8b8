"""Choosing lambda, adaptive weights, refitting and the bootstrap."""
import math
import random
import statistics
import unittest

from support import ProgramTest, numbers


def regression(n, p, effects=(1, -1, 0.5), spread=0, seed=1):
    """Normal columns x1, x2, ...; the first ones move the mean, and the last the log spread."""
    rng = random.Random(seed)
    data = {f"x{j + 1}": [round(rng.gauss(0, 1), 4) for _ in range(n)] for j in range(p)}
    data["y"] = [rng.gauss(sum(b * data[f"x{j + 1}"][i] for j, b in enumerate(effects)),
                           math.exp(spread * data[f"x{p}"][i])) for i in range(n)]
    return data


def levels(means, size=30, seed=1):
    rng = random.Random(seed)
    return {"f": [f"l{j}" for j in range(len(means)) for _ in range(size)],
            "y": [rng.gauss(mean, 1) for mean in means for _ in range(size)]}


def shrink(value, threshold):
    return math.copysign(max(abs(value) - threshold, 0), value)


def lasso_terms(summary):
    return [term for term in summary["terms"] if "dropped" in term]


def lambdas(summary):
    return ",".join(f"{term['parameter']}={term['lambda']!r}" for term in lasso_terms(summary))


class TuningTest(ProgramTest):
    def path(self):
        return self.table("path", "model.json")

    def chosen(self):
        row, = [row for row in self.path() if row["chosen"] == "1"]
        return row


class HeldOut(TuningTest):
    def test_leaving_one_out_gives_the_closed_form_with_lambda_scaled(self):
        data = regression(15, 1, [1])
        x, y, scale = data["x1"], data["y"], statistics.pstdev(data["x1"])
        self.fit(self.write("d.csv", data), "y ~ la(x1)", "sigma ~ 0", "--criterion", "cv:15",
                 "--grid", 6)
        for row in self.path():
            losses = []
            for i in range(15):
                xs, ys = x[:i] + x[i + 1:], y[:i] + y[i + 1:]
                pull = shrink(13 * statistics.covariance(xs, ys),
                              float(row["lambda.mu"]) * scale * 14 / 15)
                slope = pull / (13 * statistics.variance(xs))
                mean = statistics.fmean(ys) + slope * (x[i] - statistics.fmean(xs))
                losses.append((y[i] - mean) ** 2 + math.log(2 * math.pi))
            self.assert_close(row["criterion"], sum(losses), 1e-6)
            self.assert_close(row["criterion_se"], 15 ** 0.5 * statistics.stdev(losses), 1e-6)

    def test_weight_two_is_the_row_twice(self):
        data = regression(40, 5)
        twice = {name: [v for v in values for _ in range(2)] for name, values in data.items()}
        self.write("twice.csv", twice)
        self.write("weighted.csv", {**data, "w": [2] * 40})
        args = ["y ~ la(x1 + x2 + x3 + x4 + x5, adaptive=ml)", "--criterion", "cv:4"]
        self.assert_close(self.fit("weighted.csv", *args, "--weights", "w")["criterion_value"],
                          self.fit("twice.csv", *args)["criterion_value"], 1e-6)

    def test_threads_change_nothing_and_the_seed_does(self):
        args = ["fit", self.write("d.csv", regression(80, 6, spread=0.4)), "y ~ la(.)", "sigma ~ .",
                "--criterion", "cv:4", "--grid", 5, "--bootstrap", 5, "--json"]
        one = self.lss(*args, "--threads", 1).stdout
        self.assertEqual(one, self.lss(*args, "--threads", 3).stdout)
        self.assertNotEqual(one, self.lss(*args, "--seed", 2).stdout)

    def test_one_se_takes_the_largest_lambda_within_the_error(self):
        self.fit(self.write("d.csv", regression(100, 10)), "y ~ la(.)", "--criterion", "cv:5",
                 "--one-se")
        best = min(self.path(), key=lambda row: float(row["criterion"]))
        limit = float(best["criterion"]) + float(best["criterion_se"])
        near = [row for row in self.path() if float(row["criterion"]) <= limit]
        self.assertEqual(float(self.chosen()["lambda.mu"]), max(numbers(near, "lambda.mu")))
        self.assertNotEqual(self.chosen(), best)

    def test_validation_scores_the_file_with_its_offset(self):
        rng = random.Random(1)
        for name in ("train.csv", "test.csv"):
            data = regression(80, 3, seed=name)
            data["t"] = [rng.uniform(1, 5) for _ in range(80)]
            data["y"] = [round(t * math.exp(y / 3)) for t, y in zip(data["t"], data["y"])]
            self.write(name, data)
        fit = self.fit("train.csv", "y ~ la(x1 + x2 + x3) + offset(log(t))", "--family", "PO",
                       "--criterion", "validation:test.csv")
        means = numbers(self.table("predict", "model.json", "test.csv"), "mu")
        deviance = -2 * sum(y * math.log(mu) - mu - math.lgamma(y + 1)
                            for y, mu in zip(data["y"], means))
        self.assert_close(fit["criterion_value"], deviance)

    def test_misclassification_counts_the_wrong_rows(self):
        for name in ("train.csv", "test.csv"):
            data = regression(90, 4, seed=name)
            self.write(name, {**data, "y": [int(y > 0) for y in data["y"]]})
        args = ["train.csv", "y ~ la(.)", "--criterion", "validation:test.csv",
                "--cv-loss", "misclassification"]
        fit = self.fit(*args, "--family", "BI")
        means = numbers(self.table("predict", "model.json", "test.csv"), "mu")
        wrong = sum((mu > 0.5) != (y > 0) for mu, y in zip(means, data["y"]))
        self.assertEqual(fit["criterion_value"], wrong)
        self.assertAlmostEqual(self.fit(*args, "--family", "multinomial")["criterion_value"], wrong)

    def test_a_level_absent_from_a_fold_or_the_training_rows_breaks_nothing(self):
        data = levels([0, 0, 2, 2])
        self.write("d.csv", {"f": ["a"] + data["f"] + ["z"], "y": [0.1] + data["y"] + [2.2]})
        for term in ("la(f, fuse=ordinal)", "la(f, fuse=nominal)", "la(f)", "f", "re(f)"):
            fit = self.fit("d.csv", f"y ~ {term}", "--criterion", "cv:5")
            self.assertLess(fit["criterion_value"], 122 * (math.log(2 * math.pi) + 1.3))
        fit = self.fit(self.write("few.csv", data), "y ~ la(f)", "--criterion", "validation:d.csv")
        self.assertIn("2 of 122 rows", fit["warnings"][0])

    def test_folds_of_groups_smooth_over_repeated_rows_where_aic_does_not(self):
        rng = random.Random(2)
        rows = [(x, math.sin(3 * x) + rng.gauss(0, 0.5)) for x in (i / 40 for i in range(40))] * 8
        self.write("d.csv", dict(zip("xy", zip(*rows))))
        self.assertGreater(self.fit("d.csv", "y ~ s(x)", "--criterion", "aic")["df"], 14)
        fit = self.fit("d.csv", "y ~ s(x)", "--criterion", "cv:5", "--cv-group", "x")
        self.assertLess(fit["df"], 8)

    def test_mistakes_are_named(self):
        fit = ["fit", self.write("d.csv", regression(8, 3)), "y ~ la(x1)"]
        for options, saying in [(["--one-se"], "cv:K"), (["--cv-group", "x2"], "cv:K"),
                                (["--criterion", "cv:2", "--cv-loss", "misclassification"], "NO"),
                                (["--refit", "--exact=false"], "exact"),
                                (["--bootstrap", 9, "--sampler", "mcmc"], "one set of draws")]:
            self.assert_fails(*fit, *options, saying=saying, status=2)
        self.assert_fails(*fit, "--criterion", "cv:9", saying="too few")
        self.assert_fails(*fit, "--criterion", "validation:none.csv", saying="none.csv")


class Search(TuningTest):
    def test_the_default_is_as_good_as_a_grid_and_finer_sharing_never_worse(self):
        for seed in range(3):
            self.write("d.csv", regression(150, 8, [0.5, -0.4], 0.3, seed))
            args = ["d.csv", "y ~ la(x1 + x3 + x4) + la(x2 + x5)", "sigma ~ la(x6 + x7 + x8)"]
            model, parameter, term = (self.fit(*args, "--lambda-per", way)["criterion_value"]
                                      for way in ("model", "parameter", "term"))
            self.assertLessEqual(parameter, model + 1e-4)
            self.assertLessEqual(term, parameter + 1e-4)
            self.assertLessEqual(parameter, self.fit(*args, "--grid", 30)["criterion_value"] + 1e-4)

    def test_a_single_lambda_gives_the_fit_of_the_path_and_has_one_point(self):
        self.write("d.csv", regression(120, 8, [0.6, -0.5, 0.4]))
        for penalty in ("lasso", "enet", "scad", "mcp", "bridge", "l0"):
            with self.subTest(penalty):
                formula = f"y ~ la(., penalty={penalty})"
                tuned = self.fit("d.csv", formula)
                self.assertLessEqual({"x1", "x2", "x3"}, set(lasso_terms(tuned)[0]["selected"]))
                fixed = self.fit("d.csv", formula, "--lambda", lambdas(tuned))
                self.assert_close(fixed["loglik"], tuned["loglik"], 1e-6)
                self.assertEqual(self.path(), [self.chosen()])

    def test_each_point_of_a_grid_has_the_fit_of_its_own_lambdas(self):
        data = self.write("d.csv", regression(200, 3, spread=0.4))
        model = ["y ~ la(x1 + x2)", "sigma ~ la(x1 + x3)"]
        for size in (2, 3, 4, 5):
            self.fit(data, *model, "--grid", size, "--lambda-min-ratio", 0.1)
            for row in self.path():
                summary = self.fit(data, *model, "--lambda",
                                   f"mu={row['lambda.mu']},sigma={row['lambda.sigma']}",
                                   model="one.json")
                self.assertAlmostEqual(summary["loglik"], float(row["loglik"]), delta=1e-3)

    def test_alpha_is_the_best_of_its_list(self):
        self.write("d.csv", regression(100, 6, [0.5, 0.5, 0.5]))
        alone = {alpha: self.fit("d.csv", f"y ~ pfl(., alpha={alpha})")["criterion_value"]
                 for alpha in (0.2, 0.5, 0.9)}
        fit = self.fit("d.csv", "y ~ pfl(., alpha=c(0.9, 0.2, 0.5))")
        self.assert_close(fit["criterion_value"], min(alone.values()), 1e-6)
        self.assertEqual(float(self.chosen()["alpha"]), min(alone, key=alone.get))

    def test_gcv_minimises_the_classical_score(self):
        self.fit(self.write("d.csv", regression(60, 12)), "y ~ la(.)", "sigma ~ 0",
                 "--criterion", "gcv", "--grid", 30)
        best = min(self.path(), key=lambda row: (-2 * float(row["loglik"]) - 60 * math.log(
            2 * math.pi)) / (60 - float(row["df"])) ** 2)
        self.assertEqual(best, self.chosen())

    def test_a_quasi_likelihood_selects_alike_in_any_unit(self):
        data = regression(200, 8)
        fits = [self.fit(self.write("d.csv", {**data, "y": [unit * math.exp(y / 3)
                                                            for y in data["y"]]}),
                         "y ~ la(.)", "--family", "quasipoisson") for unit in (1e-3, 1e4)]
        self.assert_close(fits[0]["criterion_value"], fits[1]["criterion_value"], 1e-4)
        self.assertLessEqual({"x1", "x2", "x3"}, set(lasso_terms(fits[0])[0]["selected"]))

    def test_the_scale_does_not_collapse_with_more_columns_than_rows(self):
        self.write("d.csv", regression(100, 500, [2, -2, 2], 0.7))
        for options in (["--criterion", "cv:3"], []):
            mean, spread = lasso_terms(self.fit("d.csv", "y ~ la(.)", "sigma ~ .", *options))
            self.assertLessEqual({"x1", "x2", "x3"}, set(mean["selected"]))
            self.assertLess(mean["df"], 30)
            self.assertLess(abs(self.estimates()["sigma", "(Intercept)"]), 0.7)
        self.assertIn("x500", spread["selected"])

    def test_many_random_effects_do_not_end_the_search(self):
        data, rng = regression(200, 5), random.Random(5)
        effects = [rng.gauss(0, 6) for _ in range(120)]
        data["y"] = [y + effects[i % 120] for i, y in enumerate(data["y"])]
        data["id"] = [i % 120 for i in range(200)]
        fit = self.fit(self.write("d.csv", data), "y ~ re(id) + la(x1 + x2 + x3 + x4 + x5)",
                       "--criterion", "reml")
        self.assertGreater(fit["df"], 100)
        self.assertLessEqual({"x1", "x2"}, set(lasso_terms(fit)[0]["selected"]))

    def test_a_refit_is_the_plain_fit_of_the_selected_structure(self):
        data = levels([0, 0, 2, 2, 2], 60)
        fit = self.fit(self.write("d.csv", data), "y ~ la(f, fuse=ordinal)", "--refit")
        low, high = statistics.fmean(data["y"][:120]), statistics.fmean(data["y"][120:])
        self.assert_close(list(self.estimates().values())[:5], [low, 0] + [high - low] * 3, 1e-7)
        self.assert_close(fit["criterion_value"], -2 * fit["loglik"] + 3 * math.log(300))


class AdaptiveWeights(TuningTest):
    def test_componentwise_weights_are_the_inverse_marginal_slopes(self):
        data = regression(30, 60)
        self.fit(self.write("d.csv", data), "y ~ la(., adaptive=cr)", "sigma ~ 0", "--grid", 2)
        slope = max(abs(statistics.correlation(data[f"x{j + 1}"], data["y"]))
                    for j in range(60)) * statistics.pstdev(data["y"])
        self.assert_close(self.path()[0]["lambda.mu"], 30 * slope ** 2, 1e-5)

    def test_wide_pilots_keep_the_signal_and_kappa_is_tuned(self):
        self.write("d.csv", regression(80, 200, [2, -2, 2]))
        for pilot in ("ml", "cr", "pcr"):
            fit = self.fit("d.csv", f"y ~ la(., adaptive={pilot})")
            self.assertLessEqual({"x1", "x2", "x3"}, set(lasso_terms(fit)[0]["selected"]))
            self.assertEqual("slight ridge" in str(fit["warnings"]), pilot == "ml")
        self.assertEqual(len({row["kappa"] for row in self.path()}), 6)
        self.assertEqual(fit["details"]["tuning"]["kappa"], float(self.chosen()["kappa"]))

    def test_separation_brings_the_ridge_and_a_large_effect_does_not(self):
        data = {"f": list("abc") * 2, "y": [0, 0, 0, 1, 1, 1]}
        for rare, separated in ((0, True), (1, False)):
            self.write("d.csv", {**data, "w": [50, 40, 1e5, 50, 60, rare]})
            fit = self.fit("d.csv", "y ~ la(f, fuse=nominal)", "--family", "BI", "--weights", "w")
            self.assertEqual("slight ridge" in str(fit["warnings"]), separated)

    def test_a_level_without_spread_brings_a_ridge_in_any_unit(self):
        data = levels([0, 0, 2], 40)
        fits = []
        for unit in (1, 1e4):
            self.write("d.csv", {"f": data["f"] + ["z"],
                                 "y": [unit * y for y in data["y"] + [2.5]]})
            fits.append(self.fit("d.csv", "y ~ la(f, fuse=ordinal)", "sigma ~ ."))
            self.assertIn("slight ridge", fits[-1]["warnings"][0])
        self.assert_close(fits[1]["loglik"] + 121 * math.log(1e4), fits[0]["loglik"], 1e-5)


class Bootstrap(TuningTest):
    def test_the_error_of_a_mean_is_sigma_over_root_n(self):
        data = regression(50, 1, [])
        self.write("d.csv", {**data, "w": [4] * 50})
        for options, n in ((["--weights", "w"], 200), (["--weights", "w", "--cv-group", "x1"], 50)):
            self.fit("d.csv", "y ~ 1", "--bootstrap", 600, *options)
            error = float(self.table("coef", "model.json")[0]["se"])
            self.assertAlmostEqual(error * n ** 0.5 / statistics.pstdev(data["y"]), 1, delta=0.1)

    def test_the_frequencies_are_those_of_the_draws(self):
        fit = self.fit(self.write("d.csv", levels([0, 0, 2, 2])), "y ~ la(f, fuse=ordinal)",
                       "--bootstrap", 40)
        draws = self.table("samples", "model.json")
        report = fit["details"]["bootstrap"]
        self.assertEqual([row["fused"] > 0.3 for row in report["pairs"]], [True, False, True])
        for row in report["pairs"]:
            equal = [float(d[f"mu.{row['name']}"]) == float(d.get(f"mu.{row['with']}", 0))
                     for d in draws]
            self.assert_close(row["fused"], statistics.fmean(equal))
        for row in report["effects"]:
            self.assert_close(row["kept"],
                              statistics.fmean(float(d[f"mu.{row['name']}"]) != 0 for d in draws))

    def test_a_large_factor_lists_a_bounded_number_of_pairs(self):
        fit = self.fit(self.write("d.csv", levels([0, 3] * 20, 8)), "y ~ la(f, fuse=nominal)",
                       "--lambda", 30, "--bootstrap", 3)
        self.assertIn(len(fit["details"]["bootstrap"]["pairs"]), range(100, 501))


if __name__ == "__main__":
    unittest.main()
