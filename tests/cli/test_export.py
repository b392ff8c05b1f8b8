"""lss export, and sampling with JAGS."""
import json
import math
import os
import random
import re
import shutil
import signal
import statistics
import subprocess
import time
import unittest

from support import PATIENCE, PROGRAM, ProgramTest, has_r_package, line_data, numbers

needs_jags = unittest.skipUnless(shutil.which("jags"), "jags is not installed")

EVERY_TERM = ("y ~ te(x, z, k=4) + s(u, k=6, by=g) + re(id) + re(id, by=z) + la(v + w)"
              " + offset(x) + mrf(place, graph='map.csv')",
              "sigma ~ s(x, k=6, df=2) + la(v + w, lambda=3) + s(u, k=5, lambda=0)"
              " + re(g, lambda=9)")

# For each family, a response whose size grows with m.
FAMILIES = {
    "NO": lambda r, m: r.gauss(m, 0.3),
    "LO": lambda r, m: r.gauss(m, 0.3),
    "TF": lambda r, m: m + 0.3 * r.gauss(0, 1) / math.sqrt(r.gammavariate(1.5, 1 / 1.5)),
    "EXP": lambda r, m: r.expovariate(1 / m),
    "LOGNO": lambda r, m: r.lognormvariate(m, 0.3),
    "GA": lambda r, m: r.gammavariate(9, m / 9),
    "WEI": lambda r, m: r.weibullvariate(m, 3),
    "BE": lambda r, m: r.betavariate(m, 9),
    "PO": lambda r, m: int(r.gammavariate(4, m / 4)),
    "GEOM": lambda r, m: int(r.expovariate(1 / m)),
    "NBI": lambda r, m: int(r.expovariate(0.2 / m)),
    "NBII": lambda r, m: int(r.expovariate(0.2 / m)),
    "BI": lambda r, m: int(r.random() < m / 6),
}


def family_data(family, n=150):
    rng = random.Random(3)
    x = [rng.random() for _ in range(n)]
    return {"y": [FAMILIES[family](rng, 2 + 2 * value) for value in x], "x": x}


def rich_data(n=120):
    rng = random.Random(2)
    data = {name: [rng.random() for _ in range(n)] for name in "xzuvw"}
    data |= {"g": ["ab"[i % 2] for i in range(n)], "id": [f"s{i % 7}" for i in range(n)],
             "place": [f"p{i % 5}" for i in range(n)]}
    data["y"] = [rng.gauss(math.sin(5 * x) * z + 2 * v + i % 7 / 4, 0.3 + 0.3 * x)
                 for i, (x, z, v) in enumerate(zip(data["x"], data["z"], data["v"]))]
    return data


def read_dump(text):
    """The nodes of an R dump, as flat lists."""
    nodes = re.findall(r"^(\w+) <- (?:structure\(c\()?((?:,\n|[^)\n])*)", text, re.M)
    return {name: [float(value) for value in values.split(",")] for name, values in nodes}


class ExportTest(ProgramTest):
    def write_rich(self):
        self.write("map.csv", {"from": [f"p{i}" for i in range(5)],
                               "to": [f"p{i + 1}" for i in range(5)]})
        return self.write("data.csv", rich_data())

    def export(self, to, folder="out", data="data.csv"):
        self.lss("export", "model.json", data, "--to", to, "-o", folder)


class Export(ExportTest):
    def test_the_matrices_and_initial_values_give_the_fit(self):
        self.fit(self.write_rich(), *EVERY_TERM)
        self.export("stan")
        nodes = read_dump(self.read("out/data.R")) | read_dump(self.read("out/inits.R"))
        n = len(nodes["y"])
        eta = {"mu": nodes["known1"], "sigma": [0.0] * n}
        for node, meaning in json.loads(self.read("out/legend.json")).items():
            for i in range(n if node[0] == "b" else 0):
                x, level = nodes["X" + node[1:]], nodes.get("level" + node[1:])
                eta[meaning["parameter"]][i] += (
                    x[i] * nodes[node][int(level[i]) - 1] if level
                    else sum(x[i + n * j] * b for j, b in enumerate(nodes[node])))
        fitted = self.table("predict", "model.json", "data.csv", "--link")
        for parameter, values in eta.items():
            self.assert_close(values, numbers(fitted, parameter), 1e-6)

    def test_a_smooth_keeps_its_penalty(self):
        self.fit(self.write("data.csv", rich_data()), "y ~ s(x, k=8, lambda=2)", "sigma ~ 0")
        self.export("stan")
        nodes = read_dump(self.read("out/data.R")) | read_dump(self.read("out/inits.R"))
        amplitudes = json.loads(self.read("model.json"))["fit"]["amplitudes"][1:]
        bends = [a - 2 * b + c for a, b, c in zip(amplitudes, amplitudes[1:], amplitudes[2:])]
        self.assert_close(nodes["precision3"], [2] * 6)
        self.assert_close(sum(b * b for b in nodes["b3"]), sum(bend * bend for bend in bends))

    def test_the_legend_leads_back_to_the_coefficients(self):
        self.fit(self.write("data.csv", line_data()), "y ~ x + g")
        self.export("stan")
        start, found, shift = read_dump(self.read("out/inits.R")), {}, 0
        for node, meaning in json.loads(self.read("out/legend.json")).items():
            for entry in meaning["coefficients"]:
                value = start[node][entry["index"] - 1]
                found[meaning["parameter"], entry["name"]] = entry["scale"] * value
                shift += entry["shift"] * value
        found["mu", "(Intercept)"] -= shift
        self.assertEqual(found.keys(), self.estimates().keys())
        for key, value in self.estimates().items():
            self.assert_close(found[key], value)

    def test_names_and_levels_stay_out_of_what_a_sampler_reads(self):
        data = line_data()
        data = {"odd y": data["y"], "odd x }": data["x"],
                "g": [f'odd "{level}"\n*/ ; #' for level in data["g"]]}
        self.fit(self.write("data.csv", data), "`odd y` ~ s(`odd x }`) + g")
        for to in "jags", "stan":
            self.export(to, folder=to)
            for path in (self.folder / to).iterdir():
                self.assertEqual("odd" in path.read_text(), path.name == "legend.json", path)

    def test_without_a_folder_the_code_is_printed(self):
        self.fit(self.write("data.csv", line_data()), "y ~ s(x)")
        for _ in range(2):
            self.export("jags")
        printed = self.lss("export", "model.json", "data.csv", "--to", "jags")
        self.assertEqual(printed.stdout, self.read("out/model.jags"))
        self.assertIn("-o", printed.stderr)

    def test_only_the_training_rows_will_do_in_any_order(self):
        data = line_data()
        self.fit(self.write("data.csv", data), "y ~ s(x) + g")
        self.export("jags", data=self.write("turned.csv", {k: v[::-1] for k, v in data.items()}))
        for other in line_data(seed=2), line_data(n=150), data | {"g": ["a", "b"] * 100}:
            self.assert_fails("export", "model.json", self.write("other.csv", other),
                              "--to", "jags", "-o", "refused", saying="fitted to")
        self.assertFalse((self.folder / "refused").exists())

    def test_what_is_not_covered_is_refused_by_name(self):
        self.write("data.csv", line_data() | {"w": [1.5] * 200})
        for model, name in [(["y ~ x", "--family", "JSU"], "JSU"),
                            (["y ~ x", "--censor", "1:"], "censored"),
                            (["y ~ x", "--link", "sigma=sqrt"], "sqrt"),
                            (["y ~ x", "--weights", "w"], "whole numbers"),
                            (["y ~ s(x, monotone=increasing)"], "monotone"),
                            (["y ~ la(g)"], "group lasso"),
                            (["y ~ la(g, fuse=nominal)"], "fused")]:
            self.fit("data.csv", *model)
            self.assert_fails("export", "model.json", "data.csv", "--to", "jags", saying=name)
        self.assert_fails("export", "model.json", "data.csv", saying="--to", status=2)
        self.assert_fails("export", "model.json", "data.csv", "--to", "bugs", saying="bugs",
                          status=2)

    @needs_jags
    def test_jags_runs_the_script(self):
        self.fit(self.write("data.csv", line_data(n=40)), "y ~ s(x, k=5)")
        self.export("jags")
        subprocess.run(["jags", "run.cmd"], cwd=self.folder / "out", stdout=subprocess.DEVNULL,
                       check=True, timeout=PATIENCE)
        self.assertEqual(self.read("out/CODAindex.txt").split()[:3], ["b1", "1", "1000"])
        self.assertTrue(self.read("out/CODAchain4.txt"))

    def test_stans_parser_accepts_every_family_link_and_term(self):
        if not has_r_package("rstan"):
            self.skipTest("R's package rstan is not installed")
        for family in FAMILIES:
            self.fit(self.write("data.csv", family_data(family)), "y ~ x", "--family", family)
            self.export("stan", folder=family)
        for link in "probit", "cloglog":
            self.fit("data.csv", "y ~ x", "--family", "BI", "--link", "mu=" + link)
            self.export("stan", folder=link)
        self.fit(self.write("data.csv", family_data("GA") | {"w": [1.5] * 150}), "y ~ x",
                 "--family", "GA", "--link", "mu=inverse,sigma=softplus", "--weights", "w")
        self.export("stan", folder="links")
        self.fit(self.write_rich(), *EVERY_TERM)
        self.export("stan", folder="terms")
        script = """for (folder in list.dirs(recursive = FALSE)) {
            stopifnot(rstan::stanc(file.path(folder, "model.stan"))$status)
            stopifnot(length(rstan::read_rdump(file.path(folder, "data.R"))$y) > 100)
            cat("accepted\\n")
        }"""
        done = subprocess.run(["Rscript", "-e", script], cwd=self.folder, capture_output=True,
                              text=True, timeout=PATIENCE)
        self.assertEqual(done.stdout.count("accepted"), len(FAMILIES) + 4, done.stderr)


class Sampling(ExportTest):
    def setUp(self):
        super().setUp()
        self.temporary = self.folder / "a 'temporary' folder"
        self.temporary.mkdir()
        self.environment = os.environ | {"TMPDIR": str(self.temporary)}

    def tearDown(self):
        self.assertEqual(list(self.temporary.iterdir()), [])

    def sample(self, *args, sampler="jags", **options):
        return self.fit(*args, "--sampler", sampler, env=self.environment, **options)

    def stand_in(self, script):
        """Puts a script in the place of jags."""
        self.write("jags", "#!/bin/sh\n" + script)
        (self.folder / "jags").chmod(0o700)
        self.environment["PATH"] = f"{self.folder}{os.pathsep}{os.environ['PATH']}"

    def assert_same_posterior(self, *model):
        predictions = []
        for sampler in "jags", "mcmc":
            self.sample("data.csv", *model, "--chains", 2, "--iterations", 1500, sampler=sampler)
            predictions.append(self.table("predict", "model.json", "data.csv", "--interval", 0.68))
        for theirs, ours in zip(*predictions):
            for name in "mu", "sigma":
                width = [float(row[name + ".upper"]) - float(row[name + ".lower"])
                         for row in (theirs, ours)]
                self.assertAlmostEqual(float(theirs[name]), float(ours[name]), delta=width[1] / 4)
                self.assertAlmostEqual(width[0] / width[1], 1, delta=0.3)

    @needs_jags
    def test_both_samplers_agree_within_half_a_standard_deviation(self):
        self.write_rich()
        self.assert_same_posterior("y ~ s(x, k=8) + re(id) + la(v + w)", "sigma ~ s(x, k=5)")
        self.assert_same_posterior("y ~ te(x, z, k=4) + v + mrf(place, graph='map.csv')")

    @needs_jags
    def test_a_normal_mean_has_its_closed_form_with_weights_and_a_far_origin(self):
        self.write("data.csv", {"y": [1e9 + 1, 1e9 + 2, 1e9 + 6], "w": [1, 2, 1]})
        self.sample("data.csv", "y ~ 1", "sigma ~ 0", "--weights", "w")
        draws = [float(list(row.values())[-1]) for row in self.table("samples", "model.json")]
        self.assertAlmostEqual(statistics.mean(draws), 1e9 + 2.75, delta=0.04)
        self.assertAlmostEqual(statistics.stdev(draws), 0.5, delta=0.03)

    @needs_jags
    def test_every_family_has_the_same_likelihood_in_jags(self):
        """Twice the fall of the log-likelihood from its maximum is nearly chi-squared."""
        cases = [(family, []) for family in FAMILIES]
        cases += [("BI", ["--link", "mu=" + link]) for link in ("probit", "cloglog")]
        cases += [("GA", ["--link", "mu=inverse,sigma=softplus"])]
        for family, options in cases:
            with self.subTest(family=family, options=options):
                self.write("data.csv", family_data(family))
                summary = self.sample("data.csv", "y ~ x", "--family", family, *options,
                                      "--chains", 1, "--iterations", 700)
                loglik = statistics.mean(numbers(self.table("samples", "model.json"), "loglik"))
                self.assertAlmostEqual(2 * (summary["loglik"] - loglik), summary["df"], delta=0.8)

    @needs_jags
    def test_the_schedule_and_the_seed_are_kept(self):
        draws = []
        for seed in 1, 1, 2:
            self.sample(self.write_rich(), *EVERY_TERM, "--chains", 2, "--iterations", 20,
                        "--burnin", 0, "--thin", 6, "--seed", seed)
            draws.append(self.table("samples", "model.json"))
        self.assertEqual(numbers(draws[0], "iteration"), [6, 12, 18] * 2)
        self.assertEqual(draws[0], draws[1])
        self.assertNotEqual(draws[0], draws[2])

    def test_a_missing_jags_is_explained(self):
        self.environment["PATH"] = str(self.folder)
        self.assert_fails("fit", self.write("data.csv", line_data()), "y ~ x", "--sampler", "jags",
                          env=self.environment, saying="package jags")

    def test_a_failure_of_jags_is_quoted(self):
        self.stand_in("echo 'Error in node y[3]'; echo '1  0.5' > movedchain1.txt")
        self.assert_fails("fit", self.write("data.csv", line_data()), "y ~ x", "--sampler", "jags",
                          env=self.environment, saying="Error in node y[3]")

    def test_an_interrupt_ends_jags(self):
        self.stand_in("echo $$ > new; mv new ../../pid; exec sleep 100")
        self.write("data.csv", line_data())
        command = [PROGRAM, "fit", "data.csv", "y ~ x", "--sampler", "jags"]
        with subprocess.Popen(command, cwd=self.folder, env=self.environment,
                              stderr=subprocess.DEVNULL) as program:
            while not (self.folder / "pid").exists() and program.poll() is None:
                time.sleep(0.02)
            program.terminate()
        self.assertEqual(program.returncode, -signal.SIGTERM)
        self.assertRaises(ProcessLookupError, os.kill, int(self.read("pid")), 0)


if __name__ == "__main__":
    unittest.main()
