"""lss fit --optimizer boost."""
import math
import random
import statistics
import unittest

from support import ProgramTest, line_data, numbers


def curved_data(n=600, seed=1):
    """mu = sin(6x) + z and log sigma = z - 1. The columns u, g and id are noise."""
    rng = random.Random(seed)
    data = {name: [rng.random() for _ in range(n)] for name in "xzu"}
    data["g"] = [rng.choice("abcde") for _ in range(n)]
    data["id"] = [f"s{i % 200}" for i in range(n)]
    data["y"] = [rng.gauss(math.sin(6 * x) + z, math.exp(z - 1))
                 for x, z in zip(data["x"], data["z"])]
    return data


def wide_data(n=150, p=200):
    """Only x0, x1 and x2 matter."""
    rng = random.Random(4)
    data = {f"x{j}": [rng.gauss(0, 1) for _ in range(n)] for j in range(p)}
    data["y"] = [rng.gauss(a - b + c, 1) for a, b, c in zip(data["x0"], data["x1"], data["x2"])]
    return data


def selected(summary, section="boosting"):
    return {(row["parameter"], row["term"], row["learner"]): row["frequency"]
            for row in summary["details"][section]["selection"]}


class BoostTest(ProgramTest):
    def boost(self, data, *args, **options):
        return self.fit(self.write("data.csv", data), *args, "--optimizer", "boost", **options)

    def predictions(self, column="mu"):
        return numbers(self.table("predict", "model.json", "data.csv"), column)


class Steps(BoostTest):
    def test_least_squares_follows_the_textbook_algorithm(self):
        data = wide_data(n=60, p=6)
        self.boost(data, "y ~ la(.)", "sigma ~ 0", "--steps", 40, "--step", 0.2, "--all-steps")
        residuals, slopes = data.pop("y"), dict.fromkeys(data, 0.0)
        for _ in range(40):
            best = max(data, key=lambda name: abs(statistics.correlation(data[name], residuals)))
            change = 0.2 * statistics.linear_regression(data[best], residuals).slope
            slopes[best] += change
            residuals = [r - change * x for r, x in zip(residuals, data[best])]
        for name, slope in slopes.items():
            self.assert_close(self.estimates()["mu", name], slope)

    def test_a_long_run_reaches_the_maximum_likelihood(self):
        data = curved_data(n=300)
        data |= {"positive": [math.exp(y) for y in data["y"]], "w": [1, 2, 3] * 100,
                 "count": [int(math.exp(y + 1)) for y in data["y"]],
                 "class": ["abc"[(y > 0) + (y > 1)] for y in data["y"]]}
        for model in [("y ~ x + z + g", "sigma ~ z", "--weights", "w"),
                      ("y ~ 0 + x + z", "sigma ~ 0 + z"),
                      ("y ~ x + z", "--censor", "0:"),
                      ("positive ~ poly(x, 2) + z", "sigma ~ z", "--family", "GA"),
                      ("count ~ x + g + offset(z)", "--family", "NBI"),
                      ("class ~ x + z", "--family", "multinomial")]:
            best = self.fit(self.write("data.csv", data), *model)
            for mode in "--cyclic=false", "--cyclic":
                with self.subTest(model=model, mode=mode):
                    summary = self.boost(data, *model, mode, "--steps", 1500, "--step", 0.5,
                                         "--all-steps")
                    self.assertAlmostEqual(summary["loglik"], best["loglik"], delta=1e-4)
                    self.assert_close(summary["df"], best["df"], 1e-3)

    def test_whole_steps_never_lower_the_likelihood(self):
        data = line_data()
        data["y"] = [int(math.exp(3 * y)) for y in data["y"]]
        self.boost(data, "y ~ s(x) + g", "--family", "PO", "--step", 1, "--steps", 60)
        loglik = numbers(self.table("path", "model.json"), "loglik")
        self.assertTrue(all(b >= a - 1e-6 for a, b in zip(loglik, loglik[1:])))

    def test_the_unit_of_the_response_decides_nothing(self):
        data, model = curved_data(), ("y ~ s(x) + z + g", "sigma ~ .", "--steps", 300)
        plain, mu = self.boost(data, *model), self.predictions()
        for unit in 1e-6, 1e6:
            scaled = self.boost(data | {"y": [unit * y for y in data["y"]]}, *model)
            self.assertEqual(selected(scaled), selected(plain))
            self.assert_close([value / unit for value in self.predictions()], mu, 1e-7)

    def test_step_0_is_the_best_fit_of_intercepts_and_offsets(self):
        data = curved_data()
        for family in "NO", "RG":
            best = self.fit(self.write("data.csv", data), "y ~ offset(9 * z)", "--family", family)
            summary = self.boost(data, "y ~ x + offset(9 * z)", "--family", family, "--steps", 0)
            self.assert_close(summary["loglik"], best["loglik"])

    def test_a_weight_of_two_is_the_row_twice(self):
        data, model = curved_data(n=200), ("y ~ s(x) + g", "sigma ~ z")
        weighted = self.boost(data | {"w": [2] * 50 + [1] * 150}, *model, "--weights", "w")
        repeated = self.boost({name: values + values[:50] for name, values in data.items()}, *model)
        self.assert_close(weighted["bic"], repeated["bic"])

    def test_a_cyclic_step_updates_every_parameter(self):
        summary = self.boost(curved_data(), "y ~ x + z", "sigma ~ u", "--cyclic", "--steps", 10,
                             "--all-steps")
        self.assertEqual(selected(summary)["sigma", "u", "whole"], 0.5)

    def test_a_parameter_that_is_never_updated_predicts_its_constant(self):
        data = {name: 2 * values for name, values in line_data(n=100).items()}
        summary = self.boost(data | {"g": "a" * 100 + "b" * 100}, "y ~ x", "sigma ~ g")
        self.assertEqual(list(selected(summary)), [("mu", "x", "whole")])
        spread = math.dist(data["y"], self.predictions()) / math.sqrt(200)
        self.assert_close(self.predictions("sigma"), [spread] * 200, 0.02)
        self.boost(data, "y ~ x", "--steps", 0)
        self.assert_close(self.predictions(), [statistics.mean(data["y"])] * 200)

    def test_threads_change_no_bit(self):
        self.write("data.csv", curved_data(n=14000))
        for options in (), ("--criterion", "cv:3", "--stability", 4):
            files = []
            for threads in 1, 3:
                self.fit("data.csv", "y ~ s(x) + s(z) + g", "sigma ~ .", "--optimizer", "boost",
                         "--steps", 30, "--threads", threads, *options)
                files.append(self.read("model.json"))
            self.assertEqual(*files)


class Learners(BoostTest):
    def test_curves_are_recovered_and_noise_is_left_alone(self):
        data = curved_data(n=2000)
        summary = self.boost(data, "y ~ s(x) + s(z) + s(u) + g", "sigma ~ .")
        truth = [math.sin(6 * x) + z for x, z in zip(data["x"], data["z"])]
        self.assertLess(math.dist(self.predictions(), truth) / math.sqrt(2000), 0.08)
        frequencies = selected(summary)
        self.assert_close(sum(frequencies.values()), 1)
        self.assertLess(sum(f for key, f in frequencies.items() if key[1] in ("s(u)", "g")), 0.1)
        self.assertEqual(summary["warnings"], [])

    def test_large_learners_have_no_advantage_on_noise(self):
        """Unpenalised, the factor with 20 levels would win nearly always."""
        wins = 0
        for seed in range(60):
            rng = random.Random(seed)
            data = {"y": [rng.gauss(0, 1) for _ in range(100)], "x": list(range(100)),
                    "g": [f"g{i % 20}" for i in range(100)]}
            summary = self.boost(data, "y ~ x + g", "--steps", 1, "--all-steps")
            wins += ("mu", "g", "whole") in selected(summary)
        # P(chi-squared(19) / 19 > chi-squared(1)) = 0.67.
        self.assertAlmostEqual(wins / 60, 0.67, delta=0.17)

    def test_the_reference_level_does_not_matter(self):
        data = curved_data()
        self.boost(data, "y ~ x + g", "--steps", 50, "--all-steps")
        first = self.predictions()
        self.boost(data, "y ~ x + factor(g, ref='d')", "--steps", 50, "--all-steps")
        self.assert_close(self.predictions(), first)

    def test_a_fixed_lambda_gives_the_direction_of_the_penalised_fit(self):
        data = curved_data()
        for term in "s(x, lambda=30)", "s(x, df=5)", "te(x, z, k=5, lambda=c(1, 9))":
            self.fit(self.write("data.csv", data), "y ~ " + term, "sigma ~ 0")
            penalised = self.predictions()
            self.boost(data, "y ~ " + term, "sigma ~ 0", "--steps", 1, "--all-steps")
            self.assert_close(statistics.correlation(self.predictions(), penalised), 1, 1e-6)

    def test_columns_and_groups_of_a_lasso_are_learners(self):
        data = wide_data()
        data["g"] = ["abc"[i % 3] for i in range(150)]
        data["y"] = [y + i % 3 for i, y in enumerate(data["y"])]
        summary = self.boost(data, "y ~ la(.)")
        names = {learner for _, _, learner in selected(summary)}
        self.assertEqual(summary["details"]["boosting"]["learners"], 201)
        self.assertLessEqual({"x0", "x1", "x2", "g[b] to g[c]"}, names)
        self.assertLess(len(names), 15)
        nonzero = [key for key, value in self.estimates().items() if value != 0]
        self.assertEqual(len(nonzero), len(names) + 3)

    def test_fused_levels_stay_exactly_equal(self):
        rng = random.Random(1)
        effects = [0, 0, 0, 2, 2, 2, 2, 2]
        data = {"f": [i % 8 for i in range(800)]}
        data["y"] = [rng.gauss(effects[level], 1) for level in data["f"]]
        low, high = (statistics.mean(y for f, y in zip(*data.values()) if effects[f] == side)
                     for side in (0, 2))
        for options in "fuse=ordinal", "fuse=nominal", "fuse=nominal, adaptive=false":
            summary = self.boost(data, f"y ~ la(f, {options})", "sigma ~ 0", "--steps", 12,
                                 "--all-steps")
            term = next(term for term in summary["terms"] if "groups" in term)
            self.assertEqual(term["groups"], [list("012"), list("34567")])
            self.assertEqual(term["df"], 1)
            self.assert_close(self.estimates()["mu", "f[5]"], (high - low) * (1 - 0.9 ** 12))

    def test_a_monotone_curve_stays_monotone(self):
        data = curved_data()
        data["y"] = [y + 4 * x for x, y in zip(data["x"], data["y"])]
        self.boost(data, "y ~ s(x, monotone=increasing)", "--steps", 500, "--all-steps")
        curve = [mu for _, mu in sorted(zip(data["x"], self.predictions()))]
        self.assertTrue(all(b >= a - 1e-12 for a, b in zip(curve, curve[1:])))
        self.assertGreater(curve[-1] - curve[0], 2.5)

    def test_sparse_terms_converge_to_the_means_of_their_levels(self):
        data = curved_data()
        self.write("map.csv", {"from": data["id"][:199], "to": data["id"][1:200]})
        means = [statistics.mean(data["y"][i % 200::200]) for i in range(600)]
        for term in "re(id)", "mrf(id, graph='map.csv', df=100)":
            self.boost(data, "y ~ " + term, "sigma ~ 0", "--steps", 300, "--all-steps")
            self.assert_close(self.predictions(), means, 1e-5)

    def test_columns_that_say_nothing_new_are_passed_over(self):
        data = line_data()
        summary = self.boost(data | {"twin": data["x"], "one": [1] * 200}, "y ~ x + twin + la(one)")
        self.assertEqual(list(selected(summary)), [("mu", "x", "whole")])


class Stopping(BoostTest):
    MODEL = ("y ~ s(x) + s(z) + s(u) + g", "sigma ~ z + u")

    def chosen(self):
        path = self.table("path", "model.json")
        (row,) = [row for row in path if row["chosen"] in ("1", "true")]
        return row, path

    def test_the_path_is_thinned_and_holds_the_best_step(self):
        summary = self.boost(curved_data(), *self.MODEL, "--steps", 5000)
        row, path = self.chosen()
        steps = numbers(path, "step")
        self.assertEqual(steps, sorted(set(steps)))
        self.assertEqual((steps[0], steps[-1]), (0, 5000))
        self.assertLess(len(steps), 400)
        self.assertEqual(float(row["step"]), summary["details"]["boosting"]["chosen_step"])
        self.assertEqual(float(row["criterion"]), min(numbers(path, "criterion")))
        self.assert_close(row["criterion"], summary["bic"])
        score = self.json("score", "model.json", "data.csv")
        self.assert_close(score["log_score"] * score["n"], summary["loglik"])

    def test_a_validation_file_is_scored_as_by_score(self):
        self.write("other.csv", curved_data(seed=2))
        self.boost(curved_data(n=200), *self.MODEL, "--criterion", "validation:other.csv")
        row, path = self.chosen()
        score = self.json("score", "model.json", "other.csv")
        self.assert_close(row["criterion"], -2 * score["log_score"] * score["n"])
        self.assertEqual(float(row["criterion"]), min(numbers(path, "criterion")))

    def test_leaving_one_out_agrees_with_separate_fits(self):
        data = line_data(n=8)
        model = ("y ~ x", "sigma ~ 0", "--steps", 5)
        self.boost(data, *model, "--criterion", "cv:8")
        last, total = self.table("path", "model.json")[-1], 0
        for i in range(8):
            self.boost({name: v[:i] + v[i + 1:] for name, v in data.items()}, *model, "--all-steps")
            self.write("one.csv", {name: [v[i]] for name, v in data.items()})
            total -= 2 * self.json("score", "model.json", "one.csv")["log_score"]
        self.assert_close(last["criterion"], total)

    def test_one_standard_error_stops_sooner(self):
        steps = [self.boost(curved_data(), *self.MODEL, "--criterion", "cv:5", rule)
                 ["details"]["boosting"]["chosen_step"] for rule in ("--one-se", "--one-se=false")]
        self.assertTrue(0 < steps[0] < steps[1], steps)

    def test_a_quasi_likelihood_is_weighed_by_its_dispersion(self):
        data = wide_data(p=20)
        data["y"] = [int(y > 0) for y in data["y"]]
        summary = self.boost(data, "y ~ la(.)", "--family", "quasibinomial")
        names = {learner for _, _, learner in selected(summary)}
        self.assertTrue({"x0", "x1", "x2"} <= names and len(names) < 10, names)
        data = line_data()
        self.boost(data, "y ~ x", "sigma ~ 0", "--criterion", "gcv")
        row = self.chosen()[0]
        squares = math.dist(data["y"], self.predictions()) ** 2
        score = squares / 200 / (1 - float(row["df"]) / 200) ** 2
        self.assert_close(row["criterion"], 200 * math.log(score), 1e-3)

    def test_too_few_steps_give_a_warning(self):
        summary = self.boost(curved_data(), *self.MODEL, "--steps", 10)
        self.assertIn("more steps", summary["warnings"][0])

    def test_stability_selection_finds_the_true_columns(self):
        summary = self.boost(wide_data(), "y ~ la(.)", "--stability", 40, "--stability-learners", 6)
        section = summary["details"]["stability"]
        self.assertEqual([row["learner"] for row in section["selection"] if row["stable"]],
                         ["x0", "x1", "x2"])
        self.assert_close(sum(selected(summary, "stability").values()), 6)
        self.assert_close(section["expected_false_at_most"], 36 / (0.8 * 200))

    def test_what_does_not_apply_is_refused_by_name(self):
        fit = ("fit", self.write("data.csv", curved_data()), "--optimizer", "boost")
        for term, name in [("la(x, lambda=2)", "lambda="), ("la(x, penalty=scad)", "penalty="),
                           ("la(x + z, adaptive=ml)", "adaptive=")]:
            self.assert_fails(*fit, "y ~ " + term, saying=[term, name])
        for option, value, name in [("lambda", 3, "lambda"), ("criterion", "reml", "reml"),
                                    ("sampler", "mcmc", "sampler"), ("step", 2, "step"),
                                    ("stability-learners", 1, "subsamples"),
                                    ("stability", 10, "fewer learners")]:
            self.assert_fails(*fit, "y ~ x", "--" + option, value, saying=name, status=2)


if __name__ == "__main__":
    unittest.main()
