"""Penalised terms, fitted by the program to data whose structure is known."""
import math
import random
import unittest

from support import ProgramTest, numbers


def simulate(mean, n=600, noise=0.3):
    """Uniform a, b and c, a factor f with levels p to s, and y around mean(a, b, level number)."""
    rng = random.Random(1)
    data = {name: [rng.random() for _ in range(n)] for name in "abc"}
    data["f"] = ["pqrs"[i % 4] for i in range(n)]
    data["y"] = [rng.gauss(mean(data["a"][i], data["b"][i], i % 4), noise) for i in range(n)]
    return data


class Terms(ProgramTest):
    def fit_terms(self, mean, formula, *options):
        """The summaries of mu's terms, without the intercept."""
        summary = self.fit(self.write("data.csv", simulate(mean)), formula, *options)
        return [term for term in summary["terms"]
                if term["parameter"] == "mu" and term["label"] != "(Intercept)"]

    def mu(self, **columns):
        return numbers(self.table("predict", "model.json", self.write("new.csv", columns)), "mu")

    def test_selection_tells_curved_linear_and_absent_apart(self):
        terms = self.fit_terms(lambda a, b, _: 4 * (a - 0.5) ** 2 + 2 * b,
                               "y ~ s(a, select=true) + s(b, select=true) + s(c, select=true)")
        self.assertEqual([term["shape"] for term in terms], ["curved", "linear", "absent"])

    def test_a_monotone_curve_does_not_follow_a_dip(self):
        self.fit_terms(lambda a, b, _: 3 * a + math.sin(9 * a), "y ~ s(a, monotone=increasing)")
        curve = self.mu(a=[i / 100 for i in range(1, 100)])
        self.assertGreater(min(high - low for low, high in zip(curve, curve[1:])), -1e-12)
        self.assertGreater(curve[-1] - curve[0], 2)

    def test_curves_by_level_recover_each_level(self):
        def mean(a, _, level):
            return level + math.sin(2 * level * a)
        self.fit_terms(mean, "y ~ s(a, by=f)", "--criterion", "reml")
        for level, value in enumerate(self.mu(a=[0.4] * 4, f="pqrs")):
            self.assertAlmostEqual(value, mean(0.4, 0, level), delta=0.15)

    def test_a_surface_recovers_an_interaction(self):
        self.fit_terms(lambda a, b, _: math.sin(5 * a * b), "y ~ te(a, b)", "--criterion", "reml")
        self.assert_close(self.mu(a=[0.2, 0.8], b=[0.8, 0.8]), [math.sin(0.8), math.sin(3.2)], 0.15)

    def test_a_modifier_merges_equal_slopes_and_drops_absent_ones(self):
        term, = self.fit_terms(lambda a, b, level: 2 * a * (level >= 2),
                               "y ~ la(f, by=a, fuse=nominal)")
        self.assertEqual(term["groups"], [["p", "q"], ["r", "s"]])
        self.assertEqual(self.estimates()["mu", "f[p]:a"], 0)

    def test_regions_without_data_follow_their_neighbours_or_the_mean(self):
        self.write("map.csv", "from,to\np,q\nq,r\nr,s\np,t\ns,t\nu,v\n")
        self.fit_terms(lambda a, b, level: level ** 2, 'y ~ mrf(f, graph="map.csv", lambda=5)')
        p, q, r, s, between, cut_off = self.mu(f="pqrstu")
        self.assert_close([between, cut_off], [(p + s) / 2, (p + q + r + s) / 4], 1e-6)

    def test_the_lasso_takes_a_one_sided_formula_as_in_bamlss(self):
        data = self.write("data.csv", simulate(lambda a, b, level: a))
        self.assertEqual(self.fit(data, "y ~ la(~a + b)")["terms"],
                         self.fit(data, "y ~ la(a + b)")["terms"])

    def test_a_constant_column_has_no_degree_of_freedom(self):
        data = self.write("data.csv", {**simulate(lambda a, b, level: a), "k": [3] * 600})
        for term, df in (("la(k)", 0), ("la(k, lambda=0)", 0), ("la(k + a, lambda=0)", 1),
                         ("la(k + a, lambda=1)", 1), ("la(k, penalty=ridge, lambda=1)", 0)):
            with self.subTest(term):
                self.assert_close(self.fit(data, f"y ~ {term}")["df"], 2 + df, 1e-6)

    def test_terms_of_one_factor_have_distinct_coefficient_names(self):
        data = self.write("data.csv", simulate(lambda a, b, level: level))
        self.fit(data, "y ~ re(f, lambda=9) + la(f, lambda=1)", "--bootstrap", 10)
        names = [row["name"] for row in self.table("coef", "model.json")
                 if row["parameter"] == "mu"]
        self.assertCountEqual(names, ["(Intercept)", "f[p]", *(
            f"{prefix}f[{level}]" for prefix in ("", "re(f, lambda=9).") for level in "qrs")])
        columns = self.table("samples", "model.json")[0]
        self.assertLessEqual({f"mu.{name}" for name in names}, set(columns))

    def test_a_random_effect_has_an_sd_only_where_lambda_stands_for_a_variance(self):
        data = self.write("data.csv", simulate(lambda a, b, level: level))
        for arguments, has_sd in ((["y ~ re(f)"], False), (["y ~ re(f, lambda=4)"], True),
                                  (["y ~ re(f)", "--criterion", "reml"], True)):
            self.fit(data, *arguments)
            term = self.json("summary", "model.json")["terms"][1]
            self.assertEqual("sd" in term, has_sd)
            self.assertEqual("--criterion reml" in self.lss("summary", "model.json").stdout,
                             not has_sd)
            if has_sd:
                self.assert_close(term["sd"], term["lambda"] ** -0.5)


if __name__ == "__main__":
    unittest.main()
