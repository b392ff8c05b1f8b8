"""Parsing, help, the manual page and completion."""
import re
import subprocess
import unittest

from support import PROGRAM, ProgramTest, line_data


class Parsing(ProgramTest):
    def setUp(self):
        super().setUp()
        self.write("data.csv", line_data())

    def test_wrong_usage_exits_with_2_and_says_what_to_do(self):
        fit = ["fit", "data.csv", "y ~ x"]
        for args, saying in [
            ([], "Usage: lss COMMAND"),
            (["prdict"], "Did you mean predict?"),
            (["coefficients"], "Did you mean coef?"),
            (["--quiet", *fit], "the command comes first"),
            (["fit", "data.csv"], "FORMULA is missing"),
            (["predict", "model.json"], "DATA is missing"),
            (["coef", "a", "b"], "unexpected argument 'b'"),
            ([*fit, "--famliy", "GA"], "Did you mean --family?"),
            ([*fit, "--max_iterations=3"], "Did you mean --max-iterations?"),
            ([*fit, "-optimizer", "cd"], "Did you mean --optimizer?"),
            ([*fit, "--quantiles", "0.5"], "an option of lss predict"),
            ([*fit, "--family"], "--family needs a value"),
            ([*fit, "--family", "--json"], "--family needs a value"),
            ([*fit, "--refit=perhaps"], "true or false"),
            ([*fit, "--threads", "many"], "--threads"),
            ([*fit, "--threads", "1.5"], "whole number"),
            ([*fit, "--threads", "-1"], "--threads"),
            ([*fit, "-o", "-"], "needs a file name"),
            (["families", "--check"], "needs a family"),
            (["help", "fti"], "Did you mean fit?"),
        ]:
            with self.subTest(args=args):
                done = self.lss(*args, status=2)
                self.assertIn(saying, done.stderr)
                self.assertEqual(done.stdout, "")

    def test_options_go_anywhere_with_a_space_or_an_equals_sign(self):
        spaced = self.lss("fit", "data.csv", "y ~ x", "--family", "LO", "--json").stdout
        joined = self.lss("fit", "--json=yes", "--family=LO", "data.csv", "y ~ x").stdout
        self.assertIn('"LO"', spaced)
        self.assertEqual(spaced, joined)

    def test_a_flag_can_be_switched_off(self):
        self.assertEqual(self.lss("fit", "data.csv", "y ~ x", "--json=false").stdout,
                         self.lss("fit", "data.csv", "y ~ x").stdout)

    def test_a_value_may_be_negative(self):
        self.fit("data.csv", "y ~ x")
        rows = self.table("predict", "model.json", "data.csv", "--above", "-100")
        self.assert_close(list(rows[0].values())[-1], 1)

    def test_two_dashes_end_the_options(self):
        self.write("-data.csv", line_data())
        self.assertIn("sigma", self.lss("fit", "--", "-data.csv", "y ~ x").stdout)

    def test_repeated_links_all_apply(self):
        self.fit("data.csv", "y ~ 1", "--link", "mu=log", "--link", "sigma=identity")
        row = self.table("predict", "model.json", "data.csv")[0]
        estimates = self.estimates()
        self.assert_close(estimates["sigma", "(Intercept)"], float(row["sigma"]))
        self.assertLess(estimates["mu", "(Intercept)"], float(row["mu"]) - 1)

    def test_an_overridden_option_is_a_warning_unless_quiet(self):
        args = ["fit", "data.csv", "y ~ x", "--family", "LO", "--family", "NO"]
        self.assertIn("warning: --family is given more than once", self.lss(*args).stderr)
        quiet = self.lss(*args, "--quiet")
        self.assertEqual(quiet.stderr, "")
        self.assertIn("sigma", quiet.stdout)


class Help(ProgramTest):
    def commands(self):
        listing = self.lss("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
        return [line.split()[0] for line in listing.splitlines()]

    def options(self, command):
        return re.findall(r"^  (?:-\w, )?(--[\w-]+)", self.lss(command, "--help").stdout, re.M)

    def complete(self, *words):
        script = self.lss("help", "--format", "bash").stdout
        script += 'COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _lss; echo "${COMPREPLY[@]}"'
        return subprocess.check_output(["bash", "-c", script, "bash", PROGRAM, *words],
                                       text=True).split()

    def test_the_version_has_three_numbers(self):
        self.assertRegex(self.lss("--version").stdout, r"\Alss \d+\.\d+\.\d+\n\Z")

    def test_each_command_has_help_with_an_example(self):
        self.assertIn("predict", self.commands())
        for command in self.commands():
            text = self.lss(command, "--help").stdout
            self.assertIn(f"lss {command}", text.split("Examples:")[1])
            self.assertEqual(text, self.lss("help", command).stdout)

    def test_no_command_has_an_option_twice(self):
        for command in self.commands():
            self.assertCountEqual(self.options(command), set(self.options(command)))

    def test_the_manual_and_the_completion_know_every_option(self):
        manual = self.lss("help", "--format", "man").stdout.replace("\\-", "-")
        for command in self.commands():
            self.assertIn(f".SS lss {command} ", manual)
            self.assertEqual(self.complete(command, "--"), self.options(command))
            for option in self.options(command):
                self.assertIn(option + "\\fR", manual)

    def test_completion_offers_commands_choices_and_families(self):
        self.assertEqual(self.complete("pre"), ["predict"])
        self.assertEqual(self.complete("predict", "--unseen", "a"), ["average"])
        self.assertEqual(self.complete("predict", "--unseen", "=", "a"), ["average"])
        self.assertIn("GA", self.complete("fit", "--family", "G"))
        self.assertEqual(self.complete("fit", "data"), [])


if __name__ == "__main__":
    unittest.main()
