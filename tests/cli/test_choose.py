"""Ranking the families."""
import math
import random
import statistics
import unittest

from support import ProgramTest, numbers


class Choose(ProgramTest):
    def setUp(self):
        super().setUp()
        self.rng = random.Random(5)

    def simulate(self, draw, n=600):
        x = [self.rng.random() for _ in range(n)]
        self.y = [draw(value) for value in x]
        return self.write("data.csv", {"y": self.y, "x": x})

    def entered(self, draw):
        return {row["family"] for row in self.json("choose", self.simulate(draw, 200), "y ~ 1")}

    def test_the_true_family_wins_and_is_saved(self):
        data = self.simulate(lambda x: self.rng.lognormvariate(x, 0.5 + x))
        ranking = self.json("choose", data, "y ~ x", "sigma ~ x", "-o", "best.json")
        alone = self.fit(data, "y ~ x", "sigma ~ x", "--family", "LOGNO")
        self.assertEqual([ranking[0][key] for key in ("rank", "family", "delta")], [1, "LOGNO", 0])
        self.assert_close(ranking[0]["bic"], alone["bic"])
        self.assertEqual(self.json("summary", "best.json"), alone)
        ranked = [row["bic"] for row in ranking if row["status"] == "ok"]
        self.assertEqual(ranked, sorted(ranked))
        self.assertIn("EXP", [row["family"] for row in ranking if row["status"] == "ok"])

    def test_only_comparable_families_enter(self):
        rng = self.rng
        for draw, inside, outside in [
            (lambda x: rng.gauss(0, 1), {"NO", "TF"}, {"GA", "PO", "cnorm"}),
            (lambda x: rng.expovariate(1), {"NO", "GA"}, {"ZAGA", "PO", "cnorm"}),
            (lambda x: max(0, rng.gauss(1, 1)), {"ZAGA", "cnorm"}, {"NO", "GA"}),
            (lambda x: int(rng.expovariate(0.3)), {"PO", "NBI"}, {"NO", "ZAGA", "quasipoisson"}),
            (lambda x: round(rng.gauss(900, 100)), {"NBI", "NO"}, {"BI"}),
        ]:
            entered = self.entered(draw)
            self.assertEqual((inside - entered, outside & entered), (set(), set()))
        self.assertEqual(self.entered(lambda x: int(rng.random() < x)), {"BI"})

    def test_the_thread_count_changes_nothing(self):
        args = ["choose", self.simulate(lambda x: self.rng.gammavariate(3, 1 + x)), "y ~ x",
                "--families", "NO,GA,LOGNO", "--criterion", "cv:4"]
        self.assertEqual(self.lss(*args, "--threads", 1).stdout,
                         self.lss(*args, "--threads", 3).stdout)

    def test_leaving_one_out_gives_the_closed_form(self):
        data = self.simulate(lambda x: self.rng.gauss(0, 1), 12)
        deviance = 0
        for i, y in enumerate(self.y):
            rest = self.y[:i] + self.y[i + 1:]
            law = statistics.NormalDist(statistics.fmean(rest), statistics.pstdev(rest))
            deviance -= 2 * math.log(law.pdf(y))
        for folds in (["cv:12"], ["cv:12", "--cv-group", "x"]):
            rows = self.table("choose", data, "y ~ 1", "--families", "NO", "--criterion", *folds)
            self.assert_close(numbers(rows, "cv"), [deviance], 1e-6)

    def test_aic_charges_two_for_each_coefficient(self):
        data = self.simulate(lambda x: self.rng.gauss(x, 1))
        row, = self.json("choose", data, "y ~ x", "--families", "NO", "--criterion", "aic")
        self.assert_close(row["aic"], -2 * row["loglik"] + 6)

    def test_a_degenerate_fit_is_marked_and_never_wins(self):
        # Sigma collapses on the tied rows, which makes the normal likelihood unbounded.
        y = [2.5] * 10 + [self.rng.expovariate(1) for _ in range(40)]
        self.write("tied.csv", {"y": y, "g": ["a"] * 10 + ["b"] * 40})
        best, *others = self.json("choose", "tied.csv", "y ~ g", "sigma ~ g",
                                  "--families", "NO,EXP,BE")
        self.assertEqual(best["family"], "EXP")
        self.assertEqual([(row["family"], row["rank"]) for row in others],
                         [("NO", None), ("BE", None)])
        self.assertTrue(all(row["note"] and row["status"] != "ok" for row in others))

    def test_mistakes_are_named(self):
        data = self.simulate(lambda x: self.rng.gauss(x, 1), 5)
        self.assert_fails("choose", data, "y ~ height", saying="height")
        self.assert_fails("choose", data, "y ~ x", "sgima ~ x", saying="sgima")
        self.assert_fails("choose", data, "y ~ x", "--criterion", "cv:9", saying="too few")
        self.assert_fails("choose", data, "y ~ x", "--families", "PO", saying="PO")
        self.assert_fails("choose", data, "y ~ x", "--families", "quasipoisson", status=2)


if __name__ == "__main__":
    unittest.main()
