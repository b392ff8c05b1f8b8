"""Correct digits on NIST's certified regressions, beside those of R's lm in the same run.

With --table, prints the figures of docs/reliability.md.
"""
import math
import shutil
import subprocess
import sys
import unittest

from support import SHARED, ProgramTest, needs_shared, numbers

DEGREES = {"Norris": 1, "Pontius": 2, "Longley": None, "Wampler1": 5, "Wampler5": 5, "Filip": 10}
LM = """arguments <- commandArgs(TRUE)
fit <- lm(as.formula(arguments[1]), read.csv("nist.csv"))
cat(sprintf("%.17g", coef(fit)), "\\n", sprintf("%.17g", sqrt(diag(vcov(fit)))))"""


def digits(values, certified):
    """NIST's log relative error, of the worst value. A value that is missing has none."""
    errors = [abs(float(value) / wanted - 1) if value not in ("", "NA") else 1
              for value, wanted in zip(values, certified, strict=True)]
    return max(0, -math.log10(max(*errors, 1e-15)))


def formulas(degree):
    if degree is None:
        return ["y ~ x1 + x2 + x3 + x4 + x5 + x6"]
    return ["y ~ x" + "".join(f" + I(x^{k})" for k in range(2, degree + 1)),
            f"y ~ poly(x, {degree}, raw=TRUE)"]


@needs_shared
class Certified(ProgramTest):
    def load(self, name):
        """Writes the data, and keeps the certified coefficients and standard errors."""
        lines = (SHARED / "data" / "nist-strd" / f"{name}.dat").read_text().splitlines()
        table = [line.split() for line in lines[:59] if line.strip()[:2].rstrip("0123456789") == "B"
                 and len(line.split()) == 3]
        self.beta, self.se = ([float(row[j]) for row in table] for j in (1, 2))
        rows = [line.split() for line in lines[60:] if line.strip()]
        self.n = len(rows)
        self.write("nist.csv", "\n".join(map(",".join, [lines[59].split()[1:], *rows])) + "\n")

    def score(self, beta, se):
        return digits(beta, self.beta), digits(se, self.se) if all(self.se) else math.nan

    def ours(self, name, formula):
        """Digits of the coefficients and of the standard errors, and the warnings."""
        warnings = self.lss("fit", "nist.csv", formula, "-o", "model.json",
                            status=3 if name == "Wampler1" else 0).stderr
        rows = [row for row in self.table("coef", "model.json") if row["parameter"] == "mu"]
        unbiased = math.sqrt(self.n / (self.n - len(rows)))  # Maximum likelihood divides by n.
        se = [row["se"] and float(row["se"]) * unbiased for row in rows]
        return *self.score([row["estimate"] for row in rows], se), warnings

    def theirs(self, formula):
        output = subprocess.run(["Rscript", "-e", LM.replace("\n", "; "), formula], cwd=self.folder,
                                check=True, capture_output=True, text=True).stdout
        return self.score(*(line.split() for line in output.splitlines()))

    @unittest.skipUnless(shutil.which("Rscript"), "there is no R")
    def test_coefficients_have_the_digits_of_lm_less_one(self):
        for name, degree in DEGREES.items():
            self.load(name)
            wanted = self.theirs(formulas(degree)[0])
            for formula in formulas(degree):
                got = self.ours(name, formula)
                if "--table" in sys.orig_argv:
                    print(f"| {name} | {got[0]:.1f} | {wanted[0]:.1f} | {got[1]:.1f} | "
                          f"{wanted[1]:.1f} | {formula}")
                with self.subTest(name=name, formula=formula):
                    self.assertGreaterEqual(got[0], wanted[0] - 1)

    def test_standard_errors_have_six_digits(self):
        for name in "Norris", "Pontius", "Longley", "Wampler5":
            self.load(name)
            self.assertGreaterEqual(self.ours(name, formulas(DEGREES[name])[0])[1], 6, name)

    def test_filip_is_right_or_says_why_not(self):
        self.load("Filip")
        for formula in formulas(10):
            correct, _, warnings = self.ours("Filip", formula)
            self.assertTrue(correct >= 6 or "ill-conditioned" in warnings, warnings)


class Exact(ProgramTest):
    def test_a_polynomial_without_residuals_gets_its_coefficients_and_a_warning(self):
        x = range(21)
        self.write("exact.csv", {"y": [sum(v ** k for k in range(6)) for v in x], "x": x})
        self.assert_fails("fit", "exact.csv", formulas(5)[0], "-o", "model.json", status=3,
                          saying="fits some rows exactly")
        self.assert_close(numbers(self.table("coef", "model.json")[:6], "estimate"), [1] * 6, 1e-8)


if __name__ == "__main__":
    unittest.main(argv=[word for word in sys.argv if word != "--table"])
