"""Data in several files, read by one process and by local MPI ranks."""
import json
import math
import os
import random
import shutil
import subprocess
import unittest

from support import BUILD, PATIENCE, PROGRAM, ProgramTest

# The ranks talk through shared memory, and their launcher through the loopback interface.
MPIRUN = ["mpirun", "--oversubscribe", "--bind-to", "none",
          "--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "plm", "isolated",
          "--mca", "oob_tcp_if_include", "lo", "--mca", "mpi_yield_when_idle", "1",
          "--mca", "odls_base_sigkill_timeout", "0",
          *(["--allow-run-as-root"] if os.geteuid() == 0 else [])]
HAS_MPI = shutil.which("mpirun") and (BUILD / "cli" / "mpi" / "lss-mpi.so").exists()


def simulate(part, n):
    """Each part has its own range of x, and only part 2 has the first level of g."""
    rng = random.Random(part)
    rows = []
    for _ in range(n):
        x, z = part / 4 + rng.random(), rng.gauss(0, 1)
        g, step = rng.choice("abcd" if part == 2 else "bcd"), rng.randrange(part, part + 4)
        unit = rng.randrange(100 * part, 100 * part + 150)
        eta = 0.5 * math.sin(4 * x) + 0.3 * (g < "c") + 0.4 * (step > 3) + 0.3 * math.sin(unit)
        rows.append({"y": math.exp(rng.gauss(eta, 0.2 + 0.1 * x)), "x": x, "g": g, "step": step,
                     "z": z if rng.random() > 0.02 else None, "unit": unit,
                     "count": int(rng.expovariate(math.exp(-1 - eta))), "w": rng.randrange(4),
                     "time": rng.uniform(1, 3), "status": 1 + (part > 0 and rng.random() < 0.8),
                     "answer": "yes" if part > 0 and rng.random() < 0.5 + eta / 4 else "no"})
    return {name: [row[name] for row in rows] for name in rows[0]}


class PartsTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.parts = [simulate(part, n) for part, n in enumerate([300, 700, 200, 400])]
        self.write_parts()

    def write_parts(self):
        """Writes part-N.csv, and all their rows as whole.csv."""
        for number, part in enumerate(self.parts):
            self.write(f"part-{number}.csv", part)
        self.write("whole.csv", {name: [value for part in self.parts for value in part[name]]
                                 for name in self.parts[0]})

    def mix_types(self):
        """Gives g numbers in part 0, and the same spellings among words in the others."""
        for number, part in enumerate(self.parts):
            names = {"a": "2A", "b": "01", "c": "02", "d": "2B" if number else "02"}
            part["g"] = [names[level] for level in part["g"]]
        self.write_parts()

    def assert_alike(self, got, expected, place="model"):
        if isinstance(expected, dict):
            self.assertEqual(list(got), list(expected), place)
            for key in expected.keys() - {"iterations"}:
                self.assert_alike(got[key], expected[key], f"{place}.{key}")
        elif isinstance(expected, list):
            self.assertEqual(len(got), len(expected), place)
            for item, wanted in zip(got, expected):
                self.assert_alike(item, wanted, place)
        elif isinstance(expected, float):
            # A random effect's test statistic is a difference of numbers 1e8 times its size.
            tolerance = 1e-6 if place.endswith(".terms.statistic") else 1e-8
            self.assertAlmostEqual(got, expected, msg=place,
                                   delta=tolerance * max(1, abs(expected)))
        else:
            self.assertEqual(got, expected, place)


class OneProcess(PartsTest):
    def assert_same_as_whole(self, *args):
        self.fit("whole.csv", *args, model="whole.json")
        self.fit("part-*.csv", *args)
        self.assertEqual(self.read("model.json"), self.read("whole.json"))

    def test_a_pattern_reads_the_rows_of_all_its_files(self):
        self.assert_same_as_whole("y ~ s(x) + g + z")

    def test_columns_are_matched_by_name(self):
        self.write("part-1.csv", dict(reversed(self.parts[1].items())))
        self.assert_same_as_whole("y ~ x + g")

    def test_a_part_without_rows_or_with_only_gaps_takes_the_types_of_the_others(self):
        self.parts[0]["g"] = [None] * 300
        self.parts[3] = {name: [] for name in self.parts[3]}
        self.write_parts()
        self.assert_same_as_whole("y ~ x + g")

    def test_numbers_in_one_part_and_text_in_another_are_in_doubt(self):
        self.parts[2]["step"] = ["low", "high"] * 100
        self.write_parts()
        self.assert_fails("fit", "part-*.csv", "y ~ step",
                          saying="part-2.csv has text in column 'step', but part-0.csv has numbers")

    def test_a_factor_of_mixed_types_keeps_its_spellings(self):
        self.mix_types()
        self.assert_same_as_whole("y ~ factor(g)")

    def test_a_part_that_lacks_a_used_column_is_named(self):
        for number in (0, 2):
            self.write_parts()
            self.write(f"part-{number}.csv", {"y": [1, 2], "z": [3, 5]})
            self.assert_fails("fit", "part-*.csv", "y ~ x",
                              saying=f"part-{number}.csv has no column 'x'")
            self.lss("fit", "part-*.csv", "y ~ z")

    def test_a_bad_row_is_placed_in_its_own_file(self):
        self.parts[2]["y"][10] = -1
        self.write_parts()
        for by in ([], ["--by", "answer"]):
            done = subprocess.run([PROGRAM, "fit", "part-*.csv", "y ~ x", "--family", "GA", *by],
                                  cwd=self.folder, capture_output=True, text=True)
            self.assertIn("part-2.csv, line 12: y is -1", done.stderr)

    def test_a_pattern_must_match(self):
        self.assert_fails("fit", "none-*.csv", "y ~ x", saying="no file matches none-*.csv")

    def test_the_name_of_a_file_is_no_pattern(self):
        self.write("part-[01].csv", self.parts[2])
        self.assertEqual(self.fit("part-[01].csv", "y ~ x")["n"], 200)

    def test_predictions_stream_through_the_parts_in_order(self):
        self.fit("whole.csv", "y ~ x + g")
        self.assertEqual(self.lss("predict", "model.json", "part-*.csv").stdout,
                         self.lss("predict", "model.json", "whole.csv").stdout)


@unittest.skipUnless(HAS_MPI, "there is no mpirun, or the build has no MPI")
class Ranks(PartsTest):
    def mpirun(self, ranks, *args, status=0):
        # Open MPI keeps memory until the process ends, which is no leak of the program's.
        environment = {**os.environ, "OMP_NUM_THREADS": "1", "ASAN_OPTIONS": "detect_leaks=0"}
        done = subprocess.run([*MPIRUN, "-n", str(ranks), PROGRAM, *args], cwd=self.folder,
                              stdin=subprocess.DEVNULL, capture_output=True, text=True,
                              timeout=PATIENCE, env=environment)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def assert_same_model(self, ranks, *args):
        """Compares the summary, the warnings and the whole model file."""
        alone = self.lss("fit", "whole.csv", *args, "--json", "-o", "whole.json")
        shared = self.mpirun(ranks, "fit", "part-*.csv", *args, "--json", "-o", "model.json")
        self.assert_alike(json.loads(shared.stdout), json.loads(alone.stdout))
        self.assert_alike(json.loads(self.read("model.json")), json.loads(self.read("whole.json")))
        self.assertEqual(shared.stderr, alone.stderr)

    def assert_all_stop(self, *args, saying):
        done = self.mpirun(3, *args, "-o", "model.json", status=1)
        self.assertEqual(done.stderr.count(saying), 1, done.stderr)
        self.assertEqual(done.stderr.count("lss: "), 1, done.stderr)
        self.assertFalse((self.folder / "model.json").exists())

    def test_smooths_and_a_level_that_only_one_part_has(self):
        self.assert_same_model(4, "y ~ s(x) + g + poly(z, 2)", "sigma ~ s(x)", "--family", "GA")

    def test_weights_and_an_offset_with_more_files_than_ranks(self):
        self.assert_same_model(3, "count ~ s(step) + g * z + offset(log(time))", "--family", "NBI",
                               "--weights", "w")

    def test_fused_and_lasso_terms_with_fewer_files_than_ranks(self):
        self.assert_same_model(5, "log(y) ~ la(factor(step), fuse=ordinal) + la(g, fuse=nominal)",
                               "sigma ~ la(x + z)", "--grid", "5", "--optimizer", "backfit")

    def test_adaptive_weights_and_a_refit(self):
        self.assert_same_model(2, "log(y) ~ x + la(g, fuse=nominal, adaptive=true)", "--refit",
                               "--grid", "5", "--optimizer", "backfit")

    def test_random_effects_whose_levels_span_parts(self):
        self.assert_same_model(2, "log(y) ~ s(x) + re(unit)", "--criterion", "reml")

    def test_rows_so_many_that_the_first_steps_use_a_sample(self):
        rng = random.Random(1)
        self.parts = []
        for n in (300_001, 77, 750_000, 5_000):
            x = [rng.randrange(1000) for _ in range(n)]
            y = [int((100 + value / 9) * (2 + math.sin(value / 99) + rng.random())) for value in x]
            self.parts.append({"y": y, "x": x})
        self.write_parts()
        self.assert_same_model(4, "y ~ s(x)", "sigma ~ s(x)")

    def test_responses_whose_coding_one_part_does_not_show(self):
        self.assert_same_model(4, "answer ~ x + z", "--family", "BI")
        self.assert_same_model(4, "Surv(y, status) ~ z + g", "--family", "WEI")

    def test_a_column_of_numbers_in_one_part_and_text_in_another(self):
        self.mix_types()
        self.assert_same_model(4, "y ~ factor(g)")
        (self.folder / "model.json").unlink()
        self.parts[3]["step"] = ["low", "high"] * 200
        self.write_parts()
        self.assert_all_stop("fit", "part-*.csv", "y ~ step",
                             saying="part-3.csv has text in column 'step'")

    def test_a_damaged_part_stops_every_rank_with_its_message(self):
        self.write("part-3.csv", self.read("part-3.csv") + "1,2\n")
        self.assert_all_stop("fit", "part-*.csv", "y ~ x", saying="part-3.csv, line 402")

    def test_an_impossible_response_stops_every_rank_with_its_message(self):
        self.parts[2]["y"][10] = -1
        self.write_parts()
        self.assert_all_stop("fit", "part-*.csv", "y ~ x", "--family", "GA",
                             saying="part-2.csv, line 12: y is -1")

    def test_what_needs_all_rows_in_one_process_is_refused_by_name(self):
        for option in ["--by g", "--criterion cv:5", "--optimizer cd", "--sampler mcmc"]:
            self.assert_all_stop("fit", "part-*.csv", "y ~ x", *option.split(),
                                 saying=option.removesuffix(" g") + " cannot run over several")
        self.assert_all_stop("fit", "part-*.csv", "g ~ x", "--family", "multinomial",
                             saying="family multinomial cannot run over several ranks")
        self.assert_all_stop("choose", "part-*.csv", "y ~ x", saying="lss choose cannot run")


if __name__ == "__main__":
    unittest.main()
