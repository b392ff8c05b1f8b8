"""The library inside another program: see tests/trust."""
import os
import resource
import shutil
import signal
import subprocess
import unittest

from kinds import KINDS, REGIONS, simulate
from support import BUILD, PATIENCE, ProgramTest

HOSTS = BUILD / "tests" / "trust"


class Embedded(ProgramTest):
    def setUp(self):
        super().setUp()
        self.write("regions.csv", REGIONS)
        self.write("rows.csv", simulate(160, 1))

    def host(self, program, *words, **environment):
        done = subprocess.run([HOSTS / program, *words], cwd=self.folder, capture_output=True,
                              env={**os.environ, "OPENBLAS_NUM_THREADS": "1", **environment},
                              encoding="utf-8", timeout=4 * PATIENCE)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout


class Service(Embedded):
    def test_threads_fit_save_load_and_predict_the_same_bits(self):
        for name, kind in KINDS.items():
            with self.subTest(name):
                self.assertIn("\n", self.host("host", "rows.csv", *kind.words, LC_ALL="C"))

    def test_a_kill_in_the_middle_of_saving_leaves_the_earlier_file(self):
        def kill_at_1000_bytes():
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

        self.host("host", "rows.csv", "y ~ x", LC_ALL="C")
        earlier = self.read("host.json")
        done = subprocess.run([HOSTS / "host", "rows.csv", "y ~ s(x)"], cwd=self.folder,
                              env={"LC_ALL": "C"}, preexec_fn=kill_at_1000_bytes)
        self.assertEqual(done.returncode, -signal.SIGXFSZ)
        self.assertEqual(self.read("host.json"), earlier)

    def test_a_decimal_comma_changes_nothing(self):
        if shutil.which("localedef"):
            subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", self.folder / "de_DE"],
                           capture_output=True)
        if not (self.folder / "de_DE" / "LC_NUMERIC").exists():
            self.skipTest("localedef cannot make a German locale")
        for name in "linear", "spline", "fused", "truncated", "boost", "mcmc", "cox":
            with self.subTest(name):
                words = "host", "rows.csv", *KINDS[name].words
                plain = self.host(*words, LC_ALL="C", OPENBLAS_NUM_THREADS="2")
                model = self.read("host.json")
                german = self.host(*words, LC_ALL="de_DE", LOCPATH=str(self.folder))
                self.assertEqual(german, "," + plain[1:])
                self.assertEqual(self.read("host.json"), model)


if __name__ == "__main__":
    unittest.main()
