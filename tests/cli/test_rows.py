"""Rows in and rows out: a result lines up with its data, and hands back what is kept."""
import json
import math
import unicodedata
import unittest

from support import SHARED, ProgramTest, line_data, needs_shared, numbers, parse_csv


class EmptyRows(ProgramTest):
    def setUp(self):
        super().setUp()
        self.fit(self.write("data.csv", line_data()), "y ~ x")

    def filled(self, command, text, column):
        rows = self.table(command, "model.json", self.write("new.csv", text))
        return [row[column] != "" for row in rows]

    def test_an_empty_row_before_data_keeps_its_place(self):
        text = 'x,y\n,\n0.1,1\n,\n"",""\n\n0.2,2\n,\n"",""\n\n'
        for command, column in ("predict", "mu"), ("residuals", "z"), ("simulate", "sim1"):
            for ending in "\n", "\r\n":
                self.assertEqual(self.filled(command, text.replace("\n", ending), column),
                                 [False, True, False, False, True])

    def test_a_blank_line_is_a_row_in_a_file_of_one_column(self):
        self.assertEqual(self.filled("predict", "x\n\n0.1\n\n\n0.2\n\n\n", "mu"),
                         [False, True, False, False, True])

    def test_runs_of_empty_rows_may_be_longer_than_what_is_read_at_once(self):
        run = 60000
        empty, full = "," * 21 + "\n", "0.5" + ",1" * 21 + "\n"
        header = "x," + ",".join(f"a{j}" for j in range(21)) + "\n"
        text = header + full * 300 + empty * run + full + empty * run
        self.assertEqual(self.filled("predict", text, "mu"), [True] * 300 + [False] * run + [True])

    def test_a_fit_passes_over_them(self):
        summary = self.fit(self.write("gaps.csv", "x,y\n1,1\n,\n2,3\n3,2\n4,5\n"), "y ~ x")
        self.assertEqual((summary["n"], summary["n_dropped"]), (4, 0))


class KeptColumns(ProgramTest):
    def test_they_come_back_as_they_were_spelt(self):
        kept = {"zip": ["08123", "00042", "10115"], "land": ["NA", "DE", ""],
                "price": ["1.50", "$12", "-1e3"], "day": ["25.03.2020", "1.4.2020", "2.4.2020"],
                "flag": ["TRUE", "false", "TRUE"], "x": ["0.50", "01", "NA"], "g": list("abc")}
        self.write("data.csv", line_data())
        self.write("new.csv", kept)
        for options in [], ["--by", "g"]:
            self.fit("data.csv", "y ~ x", *options)
            rows = self.table("predict", "model.json", "new.csv", "--keep", ",".join(kept).upper())
            self.assertEqual({name: [row[name] for row in rows] for name in kept}, kept)
            plain = self.table("predict", "model.json", "new.csv")
            self.assertEqual([row["mu"] for row in rows], [row["mu"] for row in plain])

    def test_a_negative_number_with_a_decimal_comma_is_not_taken_for_a_formula(self):
        self.fit(self.write("data.csv", line_data()), "y ~ x")
        rows = self.table("predict", "model.json", "-", "--keep", "x", stdin="x;z\n-1,5;1\n2,5;1\n")
        self.assertEqual([row["x"] for row in rows], ["-1,5", "2,5"])

    @needs_shared
    def test_the_csv_spectrum_reads_as_its_json_says(self):
        self.fit(self.write("data.csv", line_data()), "y ~ 1")
        files = sorted((SHARED / "data" / "csv-spectrum" / "csvs").glob("*.csv"))
        self.assertTrue(files)
        for path in files:
            with self.subTest(path.name):
                expected = json.loads((path.parents[1] / "json" / f"{path.stem}.json").read_bytes())
                names = ",".join(expected[0])
                self.lss("predict", "model.json", path, "--keep", names, "-o", "out")
                rows = parse_csv((self.folder / "out").read_bytes().decode())
                self.assertEqual([{name: row[name] for name in expected[0]} for row in rows],
                                 expected)

    def test_a_line_break_in_a_value_does_not_break_a_message(self):
        self.fit(self.write("data.csv", line_data()), "y ~ g")
        self.write("new.csv", {"g": ["a", "two\nlines"], "x": [1, 2]})
        message = self.assert_fails("predict", "model.json", "new.csv", saying="two\\u000alines")
        self.assertEqual(message.count("\n"), 1)
        self.assert_fails("fit", "data.csv", "y ~ x +* g",
                          saying="\n    y ~ x +* g\n           ^\n")


class Lookalikes(ProgramTest):
    def warnings(self, levels, *words):
        rows = {**line_data(60), "g": levels * (60 // len(levels))}
        return self.lss("fit", self.write("data.csv", rows), *words).stderr

    def test_levels_that_look_alike_get_a_warning(self):
        for twin in ("Bad\u00a0Ischl", "Bad  Ischl", "Bad Ischl.", "Bad Is\u00adchl",
                     "Bad\u200b Ischl", "\uff22\uff41\uff44 Ischl"):
            for words in ["y ~ g"], ["y ~ re(g)"], ["g ~ x", "--family=multinomial"]:
                levels = ["Bad Ischl", "Graz", twin]
                self.assertIn("spell them alike", self.warnings(levels, *words))

    def test_every_latin_accent_may_be_coded_apart(self):
        for letter in map(chr, range(0xC0, 0x180)):
            apart = unicodedata.normalize("NFD", letter)
            if apart != letter:
                self.assertIn("spell them alike", self.warnings([letter, apart], "y ~ g"), letter)

    def test_other_levels_get_none(self):
        levels = ["Köln", "Koln", "Kóln", "a 11", "a1 1", "a.11"]
        self.assertEqual(self.warnings(levels, "y ~ g"), "")


class Moments(ProgramTest):
    def test_one_that_diverges_is_empty_with_one_warning(self):
        # Quantiles of the generalised Pareto with xi = 0.7, which has a mean but no variance.
        y = [((i / 500 + 0.001) ** -0.7 - 1) / 0.7 for i in range(500)]
        self.fit(self.write("data.csv", {"y": y}), "y ~ 1", "--family", "gpareto")
        done = self.lss("predict", "model.json", "data.csv", "--mean", "--sd", "--interval", 0.9)
        self.assertNotIn("Inf", done.stdout)
        self.assertEqual(done.stderr.count("warning"), 1)
        self.assertIn("its sd does not exist", done.stderr)
        row = parse_csv(done.stdout)[0]
        self.assertEqual((row["sd"], row["sd.lower"], row["sd.upper"]), ("", "", ""))
        self.assert_close(row["mean"], float(row["sigma"]) / (1 - float(row["xi"])))

    def test_a_gap_in_a_covariate_is_no_cause_for_that_warning(self):
        self.fit(self.write("data.csv", line_data()), "y ~ x")
        self.assertEqual(self.lss("predict", "model.json", "-", "--sd", stdin="x\nNA\n1\n").stderr,
                         "")

    def test_the_mean_of_a_loss_is_mu(self):
        self.fit(self.write("data.csv", {"y": [1, 2, 6]}), "y ~ 1", "--family", "quasipoisson")
        rows = self.table("predict", "model.json", "data.csv", "--mean", "--link")
        self.assert_close(numbers(rows, "mean") + numbers(rows, "mu"), [3] * 3 + [math.log(3)] * 3)
        self.assert_fails("predict", "model.json", "data.csv", "--mean", "--sd", saying="no sd")


if __name__ == "__main__":
    unittest.main()
