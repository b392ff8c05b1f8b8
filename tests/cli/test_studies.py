"""The studies of examples/studies, with tiny settings, and the statistics that they rest on."""
import math
import os
import random
import statistics
import subprocess
import sys
import unittest
from xml.etree import ElementTree

from support import PATIENCE, PROGRAM, ROOT, ProgramTest, has_r_package

STUDIES = ROOT / "examples" / "studies"
sys.path.insert(0, str(STUDIES))

import figures  # noqa: E402
import slides  # noqa: E402
import study  # noqa: E402


def cells(output, *start):
    """The rest of the first table row that starts with these cells."""
    rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in output.splitlines())
    return next(row[len(start):] for row in rows if tuple(row[:len(start)]) == start)


def first_number(cell):
    return float(cell.split()[0])


def uniform_columns(rng, names, n):
    return {name: [rng.random() for _ in range(n)] for name in names}


def rents(rng, n=300):
    """Flats that cost a fifth more from four rooms on."""
    flats = {name: [rng.randrange(2) for _ in range(n)] for name in slides.RENT_FACTORS}
    for name, low, high in [("district", 1, 3), ("rooms", 1, 6), ("size", 30, 120),
                            ("year", 1920, 2000)]:
        flats[name] = [rng.randint(low, high) for _ in range(n)]
    flats["rentm"] = [rng.gauss(12 if rooms > 3 else 10, 0.5) for rooms in flats["rooms"]]
    flats["rent"] = [price * size for price, size in zip(flats["rentm"], flats["size"])]
    return flats


def patients():
    """The best rule misclassifies 5% of them."""
    table = uniform_columns(random.Random(1), ["v1", "v2", "v3"], 150)
    table["abnormal"] = [int(a + 0.2 * b > 0.6) for a, b in zip(table["v1"], reversed(table["v2"]))]
    return table


class Studies(ProgramTest):
    def study(self, name, *args, runs=1, status=0):
        done = subprocess.run([sys.executable, "-B", STUDIES / name, "--runs", str(runs), *args],
                              cwd=self.folder, env={**os.environ, "LSS": str(PROGRAM)},
                              capture_output=True, encoding="utf-8", timeout=PATIENCE)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stderr if status else done.stdout

    def assert_plots(self, count):
        roots = [ElementTree.parse(file).getroot() for file in (self.folder / "plots").iterdir()]
        self.assertEqual([root.tag for root in roots], count * ["{http://www.w3.org/2000/svg}svg"])

    def test_the_slides_fuse_levels_and_find_the_spread(self):
        rng = random.Random(1)
        before = [rng.uniform(-20, 30) for _ in range(500)]
        days = {"tmax_lag": before, "tmax": [rng.gauss(x, math.exp(-x / 20)) for x in before]}
        output = self.study("slides.py", "--rent", self.write("rent.csv", rents(rng)),
                            "--helsinki", self.write("days.csv", days))
        self.assertEqual(first_number(cells(output, "Maximum likelihood")[1]), 100)
        self.assertLess(first_number(cells(output, "Lasso, λ per parameter")[1]), 30)
        self.assertEqual(cells(output, "rooms")[:2], ["6", "2"])
        sigma = cells(output, "tmax ~ s(tmax_lag), sigma ~ .")[2].split(", ")
        self.assert_close(sigma, [math.exp(-x / 20) for x in (-15, 0, 15, 25)], 0.15)
        self.assert_plots(7)

    def test_lqa_nears_the_exact_path_and_rooms_are_fused(self):
        output = self.study("oelker.py", "--rent", self.write("rent.csv", rents(random.Random(1))),
                            runs=2)
        for penalty in ("Lasso", "Group lasso", "Elastic net"):
            gaps = [float(gap) for gap in cells(output, penalty)]
            self.assertEqual(gaps, sorted(gaps, reverse=True))
            self.assertLess(gaps[-1], 0.01)
        self.assert_close(cells(output, "rooms[5]")[0], math.log(1.2), 0.03)
        self.assert_plots(4)

    def test_cd_and_lars_agree_and_the_oracle_is_near_the_truth(self):
        output = self.study("zhang.py", "--arrhythmia", self.write("patients.csv", patients()))
        self.assertLess(first_number(cells(output, "200, 25", "Oracle")[0]), 0.15)
        self.assertLess(float(cells(output.partition("## solvers")[2], "50, 400")[-1]), 1e-5)
        self.assertLess(first_number(cells(output, "BI", "L1")[0]), 0.2)
        self.assert_plots(2)

    def test_every_reading_of_the_arrhythmia_study_finds_a_clear_rule(self):
        if not has_r_package("glmnet"):
            self.skipTest("glmnet is not installed")
        command = [STUDIES / "zhang_readings.R", self.write("patients.csv", patients()), "2"]
        rows = subprocess.check_output(command, cwd=self.folder, encoding="utf-8",
                                       timeout=PATIENCE).splitlines()[2:]
        self.assertEqual(len(rows), 7)
        self.assertLess(max(first_number(row.split("|")[2]) for row in rows), 0.2)

    def test_pairwise_fusion_beats_maximum_likelihood(self):
        rng = random.Random(1)
        tumours = uniform_columns(rng, [f"V{j}" for j in range(1, 10)], 100)
        tumours["class"] = ["malignant" if rng.random() < v else "benign" for v in tumours["V1"]]
        soil = uniform_columns(rng, "BaseSat SumCation CECbuffer Ca Mg K Na P Cu Zn Mn HumicMatter "
                                    "Density pH ExchAc Diversity".split(), 20)
        output = self.study("petry.py", "--biopsy", self.write("biopsy.csv", tumours),
                            "--soil", self.write("soil.csv", soil))
        errors = [first_number(cell) for cell in cells(output, "NO 2")]
        self.assertLess(errors[0], errors[-1] / 2)
        self.assert_plots(4)

    def test_a_part_without_its_data_is_skipped(self):
        self.assertIn("Skipped: it needs --soil", self.study("petry.py", "--part", "soil"))
        self.assert_plots(0)

    def test_unusable_data_is_named(self):
        for file, message in [("absent.csv", "cannot read absent.csv"),
                              (self.write("other.csv", "a\n1\n"), "the columns BaseSat")]:
            self.assertIn(message, self.study("petry.py", "--part=soil", "--soil", file, status=1))

    def test_the_workers_do_not_change_the_figures(self):
        one, two = (self.study("oelker.py", "--part=l0", "--workers", n, runs=3) for n in "12")
        self.assertEqual(one, two)


class Statistics(unittest.TestCase):
    def test_poisson_counts_have_their_mean_as_variance(self):
        rng, n = random.Random(1), 10000
        for mean in (0.3, 4, 900):
            counts = [study.poisson(rng, mean) for _ in range(n)]
            self.assertAlmostEqual(statistics.fmean(counts), mean, delta=4 * math.sqrt(mean / n))
            self.assertAlmostEqual(statistics.variance(counts), mean,
                                   delta=4 * math.sqrt((mean + 2 * mean ** 2) / n))

    def test_monte_carlo_errors(self):
        self.assertEqual(study.mean([1, 3]), "2.000 ± 1.000")
        normal = [statistics.NormalDist().inv_cdf((i + 0.5) / 400) for i in range(400)]
        self.assertAlmostEqual(study.median_error(normal), math.sqrt(math.pi / 800), delta=0.008)

    def test_a_box_leaves_out_outliers(self):
        self.assertEqual(figures.five_numbers([1, 2, 3, 4, 100]), [1, 2, 3, 4, 4])

    def test_one_wrong_level_is_one_false_difference(self):
        beta = {f"{name}[{j}]": b - effect[0] for name, effect in slides.TRUTH["sigma"].items()
                for j, b in enumerate(effect)}
        self.assertEqual(slides.judge(beta | {"x4[2]": 0, "x5[1]": 0.5}, "sigma"),
                         {"error": 0.5, "differences": 100 * (1 / 11), "kept": 25, "lost": 0})


if __name__ == "__main__":
    unittest.main()
