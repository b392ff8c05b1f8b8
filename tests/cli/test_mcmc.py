"""The sampler's draws follow posteriors that are known in closed form or by quadrature."""
import math
import random
import statistics
import unittest

from support import BUILD, SHARED, ProgramTest, line_data, needs_shared, numbers

STATED_PRIORS = ("--prior-unit", 1, "--prior-shape", 2, "--prior-scale", 0.5)
SHORT = ("--chains", 2, "--iterations", 120)


def grid(low, high, count=400):
    return [low + (high - low) * (i + 0.5) / count for i in range(count)]


def moments(values, log_densities):
    """The mean and standard deviation of a distribution on a grid."""
    peak = max(log_densities)
    weights = [math.exp(value - peak) for value in log_densities]
    mean = statistics.fmean(values, weights)
    return mean, math.sqrt(statistics.fmean([(value - mean) ** 2 for value in values], weights))


def log_gamma_prior(lam):
    """Of log(lam), under STATED_PRIORS."""
    return 2 * math.log(lam) - 0.5 * lam


def curve_data(n=120, seed=3):
    rng = random.Random(seed)
    x, z = ([rng.random() for _ in range(n)] for _ in range(2))
    return {"y": [rng.gauss(math.sin(4 * a) + b, 0.3) for a, b in zip(x, z)], "x": x, "z": z,
            "g": ["abcd"[i % 4] for i in range(n)], "w": [1 + i % 2 for i in range(n)]}


class SamplerTest(ProgramTest):
    def sample(self, data, *args):
        """Returns the draws, and keeps the summary."""
        self.summary = self.fit(self.write("data.csv", data), *args, "--sampler", "mcmc")
        self.posterior = self.summary["details"]["posterior"]
        return self.table("samples", "model.json")

    def assert_follows(self, draws, mean, sd):
        """Within four Monte Carlo errors of 1,600 effective draws."""
        self.assertAlmostEqual(statistics.fmean(draws), mean, delta=0.1 * sd)
        self.assertAlmostEqual(statistics.stdev(draws), sd, delta=0.1 * sd)


class KnownPosteriors(SamplerTest):
    def test_a_normal_mean_is_students_t_and_is_drawn_by_gibbs_steps(self):
        y = line_data(12)["y"]
        draws = self.sample({"y": y}, "y ~ 1")
        variance = statistics.variance(y) * 11 / 9
        self.assert_follows(numbers(draws, "mu.(Intercept)"), statistics.fmean(y),
                            math.sqrt(variance / 12))
        precision = [math.exp(-2 * value) for value in numbers(draws, "sigma.(Intercept)")]
        rate = 11 * statistics.variance(y) / 2
        self.assert_follows(precision, 5.5 / rate, math.sqrt(5.5) / rate)
        mu, sigma = self.posterior["updates"]
        self.assertEqual((mu["method"], mu["acceptance"], sigma["method"]), ("Gibbs", 1, "IWLS"))
        self.assertTrue(0.7 < sigma["acceptance"] < 1)

    def test_a_poisson_rate_is_gamma_and_weights_count_as_rows(self):
        draws = self.sample({"y": [0, 1, 2], "w": [3, 2, 2]}, "y ~ 1", "--family", "PO",
                            "--weights", "w")
        rates = [math.exp(value) for value in numbers(draws, "mu.(Intercept)")]
        self.assert_follows(rates, 6 / 7, math.sqrt(6) / 7)

    def test_correlated_parameters_move_as_one_block(self):
        y = line_data(15)["y"]
        draws = self.sample({"y": y}, "y ~ 1", "--family", "RG", "--prior-sd", 2, "--prior-unit", 1)
        self.assertEqual([row["block"] for row in self.posterior["updates"]], [1, 1])
        points = [(m, s) for m in grid(0, 3.5, 80) for s in grid(-2, 1, 80)]
        heights = [-(m * m + s * s) / 8 - sum(s + z + math.exp(-z) for z in
                                              ((v - m) / math.exp(s) for v in y))
                   for m, s in points]
        for name, values in zip(["mu", "sigma"], zip(*points)):
            self.assert_follows(numbers(draws, name + ".(Intercept)"), *moments(values, heights))

    def test_the_variance_of_random_effects_with_dense_and_sparse_algebra(self):
        for n in (6, 300):
            rng = random.Random(n)
            y = [rng.gauss(0, 1.3) for _ in range(n)]
            draws = self.sample({"y": y, "g": range(n)}, "y ~ re(g)", "sigma ~ 0", *STATED_PRIORS)
            squares, logs = (n - 1) * statistics.variance(y), grid(-5, 5)
            variances = [1 + math.exp(-x) for x in logs]
            heights = [log_gamma_prior(math.exp(x)) - ((n - 1) * math.log(v) + squares / v) / 2
                       for x, v in zip(logs, variances)]
            self.assert_follows([math.log(lam) for lam in numbers(draws, "lambda.mu.re(g)")],
                                *moments(logs, heights))
            centre = statistics.fmean(y)
            shrunk, _ = moments([(y[0] - centre) * (1 - 1 / v) for v in variances], heights)
            self.assertAlmostEqual(statistics.fmean(numbers(draws, "mu.g[0]")), shrunk,
                                   delta=0.05)

    def test_the_variance_of_random_effects_under_counts(self):
        y = [0, 0, 1, 3, 9]
        draws = self.sample({"y": y, "g": range(5)}, "y ~ 0 + re(g)", "--family", "PO",
                            "--iterations", 3000, *STATED_PRIORS)
        logs = grid(-4, 4, 80)
        heights = [log_gamma_prior(math.exp(x)) + sum(
            x / 2 + math.log(sum(math.exp(count * u - math.exp(u) - math.exp(x) * u * u / 2)
                                 for u in grid(-15, 5, 200))) for count in y) for x in logs]
        self.assert_follows([math.log(lam) for lam in numbers(draws, "lambda.mu.re(g)")],
                            *moments(logs, heights))

    def slope(self, term, *args):
        """The likelihood of the slope is normal, with mean 0.6 and precision 4."""
        data = {"y": [-0.1, -1.1, 0.2, 1.0], "x": [-1, -1, 1, 1]}
        return self.sample(data, "y ~ " + term, "sigma ~ 0", "--iterations", 2500, *args)

    def test_fixed_penalties_are_priors(self):
        penalties = {"lasso": abs, "ridge": lambda b: b * b / 2,
                     "enet, alpha=0.5": lambda b: abs(b) / 2 + b * b / 4}
        for name, penalty in penalties.items():
            draws, slopes = self.slope(f"la(x, penalty={name})", "--lambda", 3), grid(-3, 3)
            self.assertNotIn("lambda.mu", draws[0])
            self.assert_follows(numbers(draws, "mu.x"), *moments(
                slopes, [-2 * (b - 0.6) ** 2 - 3 * penalty(b) for b in slopes]))

    def test_a_lambda_that_is_not_fixed_is_sampled(self):
        priors = {"lasso": lambda b, lam: log_gamma_prior(lam * lam) + math.log(lam) - lam * abs(b),
                  "ridge": lambda b, lam: log_gamma_prior(lam) + (math.log(lam) - lam * b * b) / 2}
        points = [(b, math.exp(x)) for b in grid(-3, 3, 120) for x in grid(-4, 4, 80)]
        for name, prior in priors.items():
            draws = self.slope(f"la(x, penalty={name})", *STATED_PRIORS)
            heights = [prior(b, lam) - 2 * (b - 0.6) ** 2 for b, lam in points]
            for column, values in zip(["mu.x", "lambda.mu"], zip(*points)):
                self.assert_follows(numbers(draws, column), *moments(values, heights))

    def test_fused_and_grouped_levels(self):
        """Three levels of two rows each. Both penalties act on two directions."""
        data = {"y": [0, 0, 0.5, 0.5, 2, 2], "f": "aabbcc"}
        weight = 2 / 3 * math.sqrt(2 / 3)
        penalties = {"fuse=nominal, adaptive=false":
                     lambda b, c: weight * (abs(b) + abs(c) + abs(b - c)),
                     "group=true": lambda b, c: math.sqrt(2) * statistics.pstdev([0, b, c])}
        points = [(b, c) for b in grid(-3.5, 4.5, 60) for c in grid(-3, 6, 60)]
        for option, penalty in penalties.items():
            draws = self.sample(data, f"y ~ la(f, {option})", "sigma ~ 0", "--iterations", 2500,
                                *STATED_PRIORS)
            heights = []
            for b, c in points:
                size = penalty(b, c)
                prior = sum(lam ** 5 * math.exp(-lam * (lam / 2 + size)) for lam in grid(0, 8, 60))
                heights.append(math.log(prior) - 3 * statistics.pvariance([0, 0.5 - b, 2 - c]))
            for column, values in zip(["mu.f[b]", "mu.f[c]"], zip(*points)):
                self.assert_follows(numbers(draws, column), *moments(values, heights))

    def test_a_monotone_curve_is_the_free_one_where_that_rises(self):
        def curves(option, iterations):
            draws = self.sample(line_data(15), f"y ~ s(x, k=4{option})", "sigma ~ 0",
                                "--iterations", iterations, *STATED_PRIORS)
            return [[float(draw[f"mu.s(x)[{j}]"]) for j in range(1, 5)] for draw in draws]

        rising = [a for a in curves("", 4000) if a == sorted(a)]
        monotone = curves(", monotone=increasing", 2000)
        self.assertTrue(all(a == sorted(a) for a in monotone))
        for got, expected in zip(zip(*monotone), zip(*rising)):
            self.assert_follows(got, statistics.fmean(expected), statistics.stdev(expected))

    def test_the_lambdas_of_a_tensor_balance_its_roughness(self):
        """Their common scale has a gamma conditional: shape 2 + 2 + rank / 2, for rank 16 - 4."""
        totals = []
        for draw in self.sample(curve_data(), "y ~ te(x, z, k=4)", *STATED_PRIORS):
            rows = [[float(draw[f"mu.te(x,z)[{4 * i + j + 1}]"]) for j in range(4)]
                    for i in range(4)]
            totals.append(sum(
                float(draw[f"lambda.mu.te(x, z, k=4)[{margin}]"])
                * (0.5 + sum((a[j] - 2 * a[j + 1] + a[j + 2]) ** 2 / 2
                             for a in lines for j in (0, 1)))
                for margin, lines in [(1, list(zip(*rows))), (2, rows)]))
        self.assert_follows(totals, 10, math.sqrt(10))

    @needs_shared
    def test_munich_rents_agree_with_bamlss(self):
        self.fit(SHARED / "data" / "munich-rent-1999.csv", "rentsqm ~ s(area) + s(yearc)",
                 "sigma ~ .", "--sampler", "mcmc")
        flats = self.write("flats.csv", {"area": [30, 60, 120], "yearc": [1930, 1965, 1990]})
        predicted = self.table("predict", "model.json", flats)
        known = {"mu": [(8.692, 0.179), (7.024, 0.100), (8.513, 0.241)],
                 "sigma": [(2.658, 0.148), (1.711, 0.057), (2.039, 0.138)]}
        for parameter, posteriors in known.items():
            for got, (mean, sd) in zip(numbers(predicted, parameter), posteriors):
                self.assertAlmostEqual(got, mean, delta=sd / 2)


class Behaviour(SamplerTest):
    MODEL = ("y ~ s(x, k=8) + la(g, fuse=nominal)", "sigma ~ s(z, k=5)")

    def test_the_seed_decides_the_draws_and_the_threads_do_not(self):
        one, three, other = (self.sample(curve_data(), *self.MODEL, *SHORT, *options) for options
                             in [("--threads", 1), ("--threads", 3), ("--seed", 2)])
        self.assertEqual(one, three)
        self.assertNotEqual(one, other)

    def test_the_unit_of_the_response_changes_nothing(self):
        data, model = curve_data(), ("y ~ s(x, k=8) + la(z) + re(g)", "sigma ~ z")
        plain = self.sample(data, *model)
        scaled = self.sample({**data, "y": [1e4 * y for y in data["y"]]}, *model)
        for name, power in [("lambda.mu.s(x, k=8)", 2), ("lambda.mu.re(g)", 2), ("lambda.mu", 1)]:
            logs = [math.log(lam) for lam in numbers(plain, name)]
            self.assert_follows([math.log(lam * 1e4 ** power) for lam in numbers(scaled, name)],
                                statistics.fmean(logs), statistics.stdev(logs))

    def test_burnin_and_thinning_pick_the_iterations(self):
        draws = self.sample(line_data(), "y ~ x", "--chains", 2, "--iterations", 21, "--burnin", 5,
                            "--thin", 5)
        self.assertEqual([(int(draw["chain"]), int(draw["iteration"])) for draw in draws],
                         [(chain, i) for chain in (1, 2) for i in (10, 15, 20)])

    def test_dic_and_waic_follow_their_definitions(self):
        data = curve_data(20)
        draws = self.sample(data, "y ~ 1", "sigma ~ 0", "--weights", "w", *SHORT)
        means = numbers(draws, "mu.(Intercept)")

        def total(function):
            return sum(w * function([-(y - m) ** 2 / 2 - math.log(2 * math.pi) / 2 for m in means])
                       for y, w in zip(data["y"], data["w"]))

        self.assert_close(statistics.fmean(numbers(draws, "loglik")), total(statistics.fmean))
        dic_df, waic_df = 30 * statistics.pvariance(means), total(statistics.variance)
        predictive = total(lambda logs: math.log(statistics.fmean(map(math.exp, logs))))
        self.assert_close([self.posterior[key] for key in ("dic", "dic_df", "waic", "waic_df")],
                          [dic_df - 2 * total(statistics.fmean), dic_df,
                           2 * (waic_df - predictive), waic_df])

    def test_only_poor_mixing_is_warned_of(self):
        for iterations, poor in [(3, True), (20, True), (1200, False)]:
            self.sample(curve_data(), *self.MODEL, "--iterations", iterations)
            self.assertEqual("poor mixing" in " ".join(self.summary["warnings"]), poor)

    def test_an_aliased_coefficient_stays_out(self):
        draws = self.sample(line_data(), "y ~ x + I(2 * x)", "--family", "LO", *SHORT)
        self.assertLessEqual({draw.get("mu.I(2 * x)", "") for draw in draws}, {"", "0"})
        self.assertAlmostEqual(statistics.fmean(numbers(draws, "mu.x")), 2, delta=0.4)

    def test_a_plugin_with_only_a_density_is_sampled(self):
        rng = random.Random(1)
        y = [(1 - rng.random() ** (1 / 3)) ** (1 / 2) for _ in range(200)]
        plugin = ("--plugin", BUILD / "examples" / "plugins" / "kumaraswamy.so")
        summary = self.fit(self.write("data.csv", {"y": y}), "y ~ 1", "--family", "kumaraswamy",
                           "--sampler", "mcmc", "--iterations", 400, *plugin)
        for row, truth in zip(summary["coefficients"], (2, 3)):
            self.assertAlmostEqual(row["estimate"], math.log(truth), delta=3 * row["se"])
        self.assertAlmostEqual(summary["details"]["posterior"]["dic_df"], 2, delta=0.4)

    def test_what_cannot_be_sampled_is_refused_by_name(self):
        fit = ("fit", self.write("data.csv", curve_data()), "--sampler", "mcmc")
        for penalty in ("scad", "mcp", "bridge", "l0"):
            self.assert_fails(*fit, f"y ~ la(x, penalty={penalty})", saying=f"penalty {penalty}")
        self.assert_fails(*fit, "w ~ x", "--family", "quasipoisson", saying="quasipoisson has no")
        self.assert_fails(*fit, "y ~ x", "--iterations", 10, "--burnin", 10, status=2,
                          saying="leaves none")
        self.assert_fails(*fit, "y ~ x", "--iterations", 10 ** 8, "--thin", 1, status=2,
                          saying="raise thin")
        for option in ("chains", "thin", "prior-sd", "prior-scale"):
            self.assert_fails(*fit, "y ~ x", f"--{option}", 0, status=2, saying=option)

    def test_the_refusal_comes_before_the_fit(self):
        # Starting the fit would warn that I(2 * x) is aliased.
        data = self.write("data.csv", line_data())
        for sampler in "mcmc", "jags":
            message = self.assert_fails("fit", data, "y ~ x + I(2 * x) + la(g, penalty=scad)",
                                        "--sampler", sampler, saying="scad")
            self.assertNotIn("aliased", message)


if __name__ == "__main__":
    unittest.main()
