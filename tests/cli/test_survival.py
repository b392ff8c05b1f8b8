"""The Cox model and the joint model."""
import json
import math
import random
import statistics
import unittest

from kinds import take
from support import ProgramTest, numbers

COX = ["--family", "cox"]
JOINT = ["Surv(end, dead) ~ 1", "mu: y ~ t + re(id) + re(id, by=t)",
         "--family", "jm", "--id", "id", "--time", "t"]
MCMC = ["--sampler", "mcmc", "--chains", 2]


def gompertz_time(rng, level, slope):
    """A draw under the hazard exp(level + slope t), which may never strike."""
    reach = 1 + slope * rng.expovariate(1) / math.exp(level)
    return math.log(reach) / slope if reach > 0 else math.inf


def trial(n=300):
    """The log hazard is -1 + 0.1 t + x (1 - 0.6 t). Follow-up ends at 4."""
    rng = random.Random(5)
    x = [i % 2 for i in range(n)]
    times = [gompertz_time(rng, value - 1, 0.1 - 0.6 * value) for value in x]
    return {"time": [min(t, 4) for t in times], "status": [int(t < 4) for t in times], "x": x}


def cohort(n):
    """A marker a + b t with noise of sd 0.6, seen yearly. The log hazard is -2.5 + 0.8 marker."""
    rng = random.Random(6)
    rows = []
    for subject in range(n):
        a, b = rng.gauss(0, 1), rng.gauss(0.2, 0.25)
        end = min(gompertz_time(rng, -2.5 + 0.8 * a, 0.8 * b), 6)
        rows += [(f"s{subject}", end, int(end < 6), t, rng.gauss(a + b * t, 0.6))
                 for t in range(math.ceil(end))]
    rng.shuffle(rows)
    return dict(zip(["id", "end", "dead", "t", "y"], map(list, zip(*rows))))


class Cox(ProgramTest):
    def setUp(self):
        super().setUp()
        self.data = trial()
        self.write("d.csv", self.data)
        self.write("new.csv", {"x": [0, 1]})

    def predict(self, *options):
        return self.table("predict", "model.json", "new.csv", *options)

    def test_a_constant_hazard_is_events_over_exposure(self):
        summary = self.fit("d.csv", "Surv(time, status) ~ 1", "lambda ~ 1", *COX)
        events = sum(self.data["status"])
        rate = events / sum(self.data["time"])
        self.assertEqual(summary["n"], 300)
        self.assert_close(summary["loglik"], events * (math.log(rate) - 1))
        row = self.predict("--times", "0,2", "--quantiles", "0.5,0.9999", "--interval", 0.95)[0]
        high = rate * math.exp(1.959964 / math.sqrt(events))
        names = ["survival0", "survival2", "survival2.lower", "hazard2.upper", "q0.5", "q0.5.lower"]
        self.assert_close([row[name] for name in names],
                          [1, math.exp(-2 * rate), math.exp(-2 * high), high, math.log(2) / rate,
                           math.log(2) / high], 1e-5)
        self.assertEqual(row["q0.9999"], "")

    def test_a_baseline_in_log_time_is_the_weibull_model(self):
        weibull = self.fit("d.csv", "Surv(time, status) ~ x", "--family", "WEI")
        expected = numbers(self.predict("--above", 1.5), "above1.5")
        cox = self.fit("d.csv", "Surv(time, status) ~ x", "lambda ~ log(time)", *COX)
        self.assert_close(cox["loglik"], weibull["loglik"], 1e-4)
        self.assert_close(numbers(self.predict("--times", 1.5), "survival1.5"), expected, 5e-4)

    def test_a_time_varying_hazard_ratio_is_recovered(self):
        self.write("d.csv", trial(4000))
        self.fit("d.csv", "Surv(time, status) ~ s(time) + s(time, by=x)", "gamma ~ 1", *COX)
        control, treated = self.predict("--times", "0.5,1.5,3")
        for t in (0.5, 1.5, 3):
            ratio = float(treated[f"hazard{t}"]) / float(control[f"hazard{t}"])
            self.assert_close(math.log(ratio), 1 - 0.6 * t, 0.15)
        self.assertEqual(control["lambda"], "")

    def test_a_smooth_of_time_in_the_first_formula_is_the_baseline(self):
        own = self.fit("d.csv", "Surv(time, status) ~ x + s(time, df=3)", *COX)
        apart = self.fit("d.csv", "Surv(time, status) ~ x", "lambda ~ s(time, df=3)", *COX)
        self.assert_close(own["loglik"], apart["loglik"], 1e-4)

    def test_a_free_baseline_cannot_spike_at_a_lone_event(self):
        self.write("d.csv", {"time": [i / 10 for i in range(1, 41)] + [30], "status": [1] * 41})
        fits = [self.fit("d.csv", "Surv(time, status) ~ 1", "lambda ~ s(time, lambda=0.01)", *COX,
                         "--nodes", nodes)["loglik"] for nodes in (32, 1024)]
        self.assertAlmostEqual(*fits, delta=1)

    def test_splitting_a_follow_up_changes_nothing(self):
        whole = self.fit("d.csv", "Surv(time, status) ~ x", "lambda ~ time", *COX)
        halves = [t / 2 for t in self.data["time"]]
        self.write("d.csv", {"start": [0] * 300 + halves, "time": halves + self.data["time"],
                             "status": [0] * 300 + self.data["status"], "x": self.data["x"] * 2})
        split = self.fit("d.csv", "Surv(start, time, status) ~ x", "lambda ~ time", *COX)
        self.assert_close(split["loglik"], whole["loglik"])

    def test_a_weight_of_two_is_the_row_twice(self):
        self.write("twice.csv", {name: column * 2 for name, column in self.data.items()})
        self.write("d.csv", {**self.data, "w": [2] * 300})
        twice = self.fit("twice.csv", "Surv(time, status) ~ la(x)", "--lambda", 3, *COX)
        weighted = self.fit("d.csv", "Surv(time, status) ~ la(x)", "--lambda", 3, *COX,
                            "--weights", "w")
        self.assert_close([weighted["n"], weighted["bic"]], [600, twice["bic"]], 1e-6)

    def test_a_frailty_is_recovered(self):
        rng = random.Random(7)
        frailty = [rng.gauss(0, 0.7) for _ in range(60)]
        self.write("d.csv", {"time": [rng.expovariate(math.exp(b)) for b in frailty * 20],
                             "status": [1] * 1200, "ward": list(range(60)) * 20})
        summary = self.fit("d.csv", "Surv(time, status) ~ re(ward)", "--criterion=reml", *COX)
        self.assert_close(summary["terms"][-1]["lambda"] ** -0.5, statistics.stdev(frailty), 0.1)

    def test_scores_and_residuals_agree_with_the_fit(self):
        summary = self.fit("d.csv", "Surv(time, status) ~ x", *COX)
        score = self.json("score", "model.json", "d.csv")
        self.assert_close(score["log_score"], summary["loglik"] / 300)
        residuals = self.table("residuals", "model.json", "d.csv")
        self.assert_close(sum(numbers(residuals, "martingale")), 0, 1e-3)
        self.assert_close(statistics.stdev(numbers(residuals, "z")), 1, 0.1)

    def test_simulations_follow_the_survival_curve(self):
        self.fit("d.csv", "Surv(time, status) ~ x", *COX)
        curve = self.predict("--times", "1,4")[0]
        drawn = self.table("simulate", "model.json", "new.csv", "--draws", 2000)[0]
        late = sum(float(drawn[f"sim{j}"]) > 1 for j in range(1, 2001))
        censored = sum(drawn[f"sim{j}.status"] == "0" for j in range(1, 2001))
        self.assert_close([curve["survival1"], curve["survival4"]], [late / 2000, censored / 2000],
                          0.035)

    def test_the_posterior_agrees_with_the_mode(self):
        found = []
        for options in ([], MCMC):
            self.fit("d.csv", "Surv(time, status) ~ x", "lambda ~ time", *COX, *options)
            row = self.predict("--times", 2, "--interval", 0.9)[0]
            found.append([float(row["survival2" + end]) for end in ("", ".lower", ".upper")])
        self.assert_close(*found, 0.015)

    def test_cross_validation_sums_the_scores_of_held_out_subjects(self):
        folds = [i % 3 for i in range(300)]
        self.write("d.csv", {**self.data, "fold": folds})
        loss = 0
        for fold in range(3):
            (events, exposure), (own_events, own_exposure) = (
                [sum(v for v, f in zip(self.data[name], folds) if (f == fold) == held_out)
                 for name in ("status", "time")] for held_out in (False, True))
            rate = events / exposure
            loss -= 2 * (own_events * math.log(rate) - own_exposure * rate)
        for words in ["lambda ~ 1", *COX], ["--family=EXP"]:
            with self.subTest(words):
                self.fit("d.csv", "Surv(time, status) ~ la(x)", *words, "--criterion=cv:3",
                         "--cv-group=fold", "--lambda=1e6")
                self.assert_close(self.table("path", "model.json")[0]["criterion"], loss, 1e-6)

    def test_the_bootstrap_draws_whole_subjects(self):
        errors = []
        for options in [], ["--bootstrap", 300]:
            self.fit("d.csv", "Surv(time, status) ~ x", "lambda ~ time", *COX, *options)
            errors.append(numbers(self.table("coef", "model.json"), "se"))
        self.assert_close([drawn / known for known, drawn in zip(*errors)], [1, 1, 1], 0.15)

    def test_statuses_may_be_coded_in_three_ways(self):
        fits = []
        for codes in ([0, 1], [1, 2], ["false", "true"]):
            self.write("d.csv", {**self.data, "status": [codes[s] for s in self.data["status"]]})
            fits.append(self.fit("d.csv", "Surv(time, status) ~ x", *COX)["loglik"])
        self.assertEqual(len(set(fits)), 1)

    def test_what_cannot_be_right_is_refused(self):
        for rows, formula, words in [
                ("2,1,0\n-1,1,1", "Surv(time, status) ~ x", ["line 3", "negative"]),
                ("2,1,0\n1,3,1", "Surv(time, status) ~ x", ["line 3", "0/1, 1/2"]),
                ("2,0,0\n1,0,1", "Surv(time, status) ~ x", "needs events"),
                ("2,1,0\n1,1,1", "Surv(x, time, status) ~ 1", ["line 3", "before it stops"]),
                ("2,1,1\n1,1,0", "Surv(time, status) ~ log(x)", ["line 3", "1 such row"]),
                ("2,1,0\n1,1,1", "time ~ x", "Surv(time, status)"),
                ("2,1,0\n1,1,1", "Surv(time / 7, status) ~ x", "must be a column")]:
            with self.subTest(words):
                self.write("d.csv", f"time,status,x\n{rows}\n")
                self.assert_fails("fit", "d.csv", formula, *COX, saying=words)
        self.assert_fails("fit", "d.csv", "Surv(time, status) ~ x", *COX, "--censor", "0:5",
                          status=2, saying="not one number")

    def test_a_model_file_with_an_impossible_follow_up_is_refused(self):
        self.fit("d.csv", "Surv(time, status) ~ x", *COX)
        saved = self.read("model.json")
        for key, value in [("horizon", 0), ("nodes", 10 ** 9), ("form", "right-censored")]:
            document = json.loads(saved)
            document["design"]["response"][key] = value
            self.write("model.json", json.dumps(document))
            self.assert_fails("predict", "model.json", "new.csv", "--times", 1, saying=key)


class Joint(ProgramTest):
    def test_alpha_and_the_variances_are_recovered(self):
        summary = self.fit(self.write("d.csv", cohort(1500)), *JOINT)
        estimates = self.estimates()
        self.assertEqual(summary["n"], 1500)
        self.assert_close(estimates["alpha", "(Intercept)"], 0.8, 0.06)
        self.assert_close(math.exp(estimates["sigma", "(Intercept)"]), 0.6, 0.02)
        spreads = [t["lambda"] ** -0.5 for t in summary["terms"] if t["label"].startswith("re(")]
        self.assert_close(spreads, [1, 0.25], 0.04)

    def test_the_posterior_agrees_with_the_mode(self):
        self.write("d.csv", cohort(160))
        self.write("new.csv", {"id": ["new"], "t": [1], "y": [1]})
        found = []
        for options in ([], MCMC):
            self.fit("d.csv", *JOINT, "lambda ~ 1", *options)
            row = self.table("predict", "model.json", "new.csv", "--times", 3)[0]
            found.append([float(row[name]) for name in ("alpha", "sigma", "survival3")])
        self.assert_close(*found, 0.05)

    def test_dynamic_survival_is_the_integral_over_the_subject_s_effect(self):
        summary = self.fit(self.write("d.csv", cohort(200)), JOINT[0], "mu: y ~ re(id)",
                           "lambda ~ 1", *JOINT[2:])
        fitted = {parameter: value for (parameter, name), value in self.estimates().items()
                  if name == "(Intercept)"}
        precision = next(t["lambda"] for t in summary["terms"] if t["label"] == "re(id)")

        def evidence(markers, alive_until):
            total = 0
            for b in (i / 50 for i in range(-400, 400)):
                mu = fitted["mu"] + b
                misfit = sum((y - mu) ** 2 for y in markers) / math.exp(2 * fitted["sigma"])
                total += math.exp(-(precision * b * b + misfit) / 2
                                  - alive_until * math.exp(fitted["gamma"] + fitted["alpha"] * mu))
            return total

        self.write("new.csv", {"id": ["new", "new", "new", "s0"], "t": [2, 0, 3, 0],
                               "y": [2.5, 1, None, 1]})
        rows = self.table("predict", "model.json", "new.csv", "--times", "1,4")
        histories = [([1, 2.5], 2), ([1], 0), ([1, 2.5], 3), ([1], 0)]
        self.assert_close(numbers(rows, "survival4"),
                          [evidence(ys, 4) / evidence(ys, now) for ys, now in histories], 0.005)
        self.assertEqual((rows[0]["survival1"], rows[0]["hazard1"]), ("1", ""))

    def test_the_bootstrap_agrees_with_the_standard_error_of_alpha(self):
        self.write("d.csv", cohort(160))
        errors = []
        for options in [], ["--bootstrap", 40]:
            self.fit("d.csv", *JOINT, "lambda ~ 1", *options)
            errors.append(float(self.table("coef", "model.json")[-1]["se"]))
        self.assert_close(errors[1] / errors[0], 1, 0.3)

    def test_cross_validation_holds_out_whole_subjects(self):
        data = cohort(90)
        data["x"] = [int(name[1:]) % 2 for name in data["id"]]
        data["fold"] = [int(name[1:]) % 3 for name in data["id"]]
        words = ["Surv(end, dead) ~ la(x)", "mu: y ~ t", "lambda ~ 1", "alpha ~ 0", *JOINT[2:]]
        loss = 0
        for fold in range(3):
            for name, held_out in ("rest.csv", False), ("own.csv", True):
                self.write(name, take(data, [i for i, f in enumerate(data["fold"])
                                             if (f == fold) == held_out]))
            self.fit("rest.csv", *words, "--lambda=1e6")
            loss -= 2 * 30 * self.json("score", "model.json", "own.csv")["log_score"]
        self.fit(self.write("d.csv", data), *words, "--criterion=cv:3", "--cv-group=fold",
                 "--lambda=1e6")
        self.assert_close(self.table("path", "model.json")[0]["criterion"], loss, 1e-5)

    def test_a_marker_that_gives_no_maximum_is_explained(self):
        data = cohort(30)
        subjects = [int(name[1:]) for name in data["id"]]
        lines = [subject / 10 + subject % 3 * t for subject, t in zip(subjects, data["t"])]
        summary = self.fit(self.write("d.csv", {**data, "y": lines}), *JOINT, "lambda ~ 1",
                           status=3)
        self.assertIn("no maximum", summary["warnings"][0])
        self.write("d.csv", {**data, "y": [1] * len(lines)})
        self.assert_fails("fit", "d.csv", *JOINT, saying="the marker y never varies")

    def test_single_measurements_cannot_tell_noise_from_subjects(self):
        data = cohort(60)
        self.write("d.csv", take(data, [i for i, t in enumerate(data["t"]) if t == 0]))
        self.assert_fails("fit", "d.csv", *JOINT, saying="no subject has two measurements")

    def test_refits_end_once_they_keep_failing(self):
        """Without a maximum each refit runs to the limit of iterations, as it does here."""
        summary = self.fit(self.write("d.csv", cohort(30)), *JOINT, "lambda ~ 1",
                           "--max-iterations=1", status=3)
        self.assertIn("can hardly be told", summary["warnings"][0])

    def test_residuals_are_per_subject_and_per_measurement(self):
        self.fit(self.write("d.csv", cohort(160)), *JOINT)
        rows = self.table("residuals", "model.json", "d.csv")
        self.assertEqual(sum(row["martingale"] != "" for row in rows), 160)
        self.assert_close(statistics.mean(numbers(rows, "marker")), 0, 0.05)
        self.assertEqual(self.json("score", "model.json", "d.csv")["n"], 160)

    def test_what_cannot_be_right_is_refused(self):
        for row, words in [("a,3,1,4,0", ["line 3", "after the event"]),
                           ("a,5,1,1,0", ["line 3", "two event times", "line 2"]),
                           ("a,3,0,1,0", ["line 3", "two statuses"]),
                           ("b,3,1,-1,0", ["line 3", "negative"])]:
            with self.subTest(words):
                self.write("d.csv", f"id,end,dead,t,y\na,3,1,0,1\n{row}\n")
                self.assert_fails("fit", "d.csv", *JOINT, saying=words)
        self.assert_fails("fit", "d.csv", *JOINT[:-2], status=2, saying="--time")
        self.assert_fails("fit", "d.csv", JOINT[0], *JOINT[2:], saying="mu: y ~ t + re(id)")
        self.assert_fails("fit", "d.csv", JOINT[0], "mu: y ~ end", *JOINT[2:], saying="own time")


if __name__ == "__main__":
    unittest.main()
