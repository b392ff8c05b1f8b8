"""What the end-to-end tests share. Run one file with `python3 tests/cli/test_NAME.py`.

The program is taken from the folder that LSS_BUILD names, or from build/.
"""
import csv
import io
import json
import os
import random
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("LSS_BUILD", ROOT / "build")).resolve()
PROGRAM = BUILD / "cli" / "lss"
WAGES = ROOT / "examples" / "data" / "wages.csv"
SHARED = ROOT.parent / "shared"
PATIENCE = 300  # Seconds before a command counts as hung.

needs_shared = unittest.skipUnless(SHARED.is_dir(), "there is no ../shared")


def has_r_package(name):
    check = ["Rscript", "-e", f"quit(status = !nzchar(system.file(package = '{name}')))"]
    return bool(shutil.which("Rscript")) and subprocess.run(check).returncode == 0


def parse_csv(text):
    """The rows of CSV text, as dictionaries of strings."""
    return list(csv.DictReader(io.StringIO(text)))


def numbers(rows, column):
    return [float(row[column]) for row in rows]


def line_data(n=200, seed=1):
    """Columns y, x and g, with y = 1 + 2x + N(0, 0.5^2) and g a factor without effect."""
    rng = random.Random(seed)
    x = [rng.random() for _ in range(n)]
    return {"y": [rng.gauss(1 + 2 * value, 0.5) for value in x], "x": x,
            "g": ["abc"[i % 3] for i in range(n)]}


class ProgramTest(unittest.TestCase):
    """Each test runs the program in an empty folder of its own, `self.folder`."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, name, content):
        """Writes bytes, text, or a dictionary of columns as CSV (None is a gap). Returns `name`."""
        if isinstance(content, dict):
            text = io.StringIO()
            csv.writer(text, lineterminator="\n").writerows([content, *zip(*content.values())])
            content = text.getvalue()
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def read(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    def lss(self, *args, status=0, stdin="", **options):
        """Runs the program and requires the exit status, or one of a tuple. Returns the process."""
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        done = subprocess.run([PROGRAM, *map(str, args)], cwd=self.folder, input=stdin,
                              encoding="utf-8", timeout=PATIENCE, **options)
        allowed = status if isinstance(status, tuple) else (status,)
        self.assertIn(done.returncode, allowed, f"lss {args}: {done.stderr}")
        return done

    def table(self, *args, **options):
        """The rows of a command's CSV."""
        return parse_csv(self.lss(*args, **options).stdout)

    def json(self, *args, **options):
        """A command's output under --json."""
        return json.loads(self.lss(*args, "--json", **options).stdout)

    def fit(self, *args, model="model.json", **options):
        """Fits, saves the model, and returns the summary."""
        return self.json("fit", *args, "-o", model, **options)

    def estimates(self, model="model.json"):
        """The coefficients, by parameter and name."""
        return {(row["parameter"], row["name"]): float(row["estimate"])
                for row in self.table("coef", model) if row["estimate"]}

    def assert_fails(self, *args, saying=(), status=1, **options):
        """Requires the exit status, and a message with the text, or each of the texts."""
        message = self.lss(*args, status=status, **options).stderr
        for text in [saying] if isinstance(saying, str) else saying:
            self.assertIn(text, message)
        return message

    def assert_close(self, got, expected, tolerance=1e-8):
        """Compares numbers or lists of them: absolutely up to a size of 1, relatively beyond."""
        if not isinstance(expected, (list, tuple)):
            got, expected = [got], [expected]
        self.assertEqual(len(got), len(expected))
        for value, wanted in zip(got, expected):
            self.assertAlmostEqual(float(value), wanted, delta=tolerance * max(1, abs(wanted)))
