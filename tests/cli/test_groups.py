"""One model for each group. The reference is a separate fit of each group's rows."""
import json
import random
import unittest

from support import ProgramTest, numbers

SLOPES = {"north": 1, "east": -2, "south": 5}
FORMULAS = ["y ~ s(x, k=6)", "sigma ~ x"]


class Groups(ProgramTest):
    def setUp(self):
        super().setUp()
        rng = random.Random(3)
        stations = [rng.choice(list(SLOPES)) for _ in range(450)]
        x = [rng.random() for _ in stations]
        self.data = {"station": stations, "x": x,
                     "y": [rng.gauss(SLOPES[s] * value, 0.3) for s, value in zip(stations, x)]}
        self.summary = self.fit(self.write("all.csv", self.data), *FORMULAS, "--by", "station")

    def fit_alone(self, station):
        self.write(f"{station}.csv", {
            name: [value for value, s in zip(column, self.data["station"]) if s == station]
            for name, column in self.data.items()})
        return self.fit(f"{station}.csv", *FORMULAS, model=f"{station}.json")

    def test_each_group_has_the_fit_of_its_own_rows(self):
        self.assertEqual([group["group"] for group in self.summary["groups"]], sorted(SLOPES))
        alone = [self.fit_alone(station) for station in sorted(SLOPES)]
        for group, own in zip(self.summary["groups"], alone):
            self.assertEqual(group, {"group": group["group"], **own})
        self.assertEqual(self.summary["n"], 450)
        self.assert_close(self.summary["loglik"], sum(own["loglik"] for own in alone))
        self.assertEqual(self.json("summary", "model.json"), self.summary)
        self.assertEqual(self.json("summary", "model.json", "--group", "east"), alone[0])

    def test_the_thread_count_changes_nothing(self):
        for threads in (1, 2, 5):
            self.fit("all.csv", *FORMULAS, "--by", "station", "--threads", threads, model="t.json")
            self.assertEqual(self.read("t.json"), self.read("model.json"))

    def test_each_row_gets_its_own_model(self):
        self.fit_alone("south")
        for command in (["predict", "--quantiles", 0.9], ["residuals"]):
            rows = self.table(*command, "model.json", "all.csv", "--keep", "station")
            self.assertEqual([row["station"] for row in rows], self.data["station"])
            self.assertEqual([row for row in rows if row["station"] == "south"],
                             self.table(*command, "south.json", "south.csv", "--keep", "station"))

    def test_tables_are_stacked_behind_the_group(self):
        self.fit_alone("north")
        own = self.table("coef", "north.json")
        stacked = self.table("coef", "model.json")
        self.assertEqual([row for row in stacked if row.pop("station") == "north"], own)
        self.assertEqual(self.table("coef", "model.json", "--group", "north"), own)
        self.assert_fails("coef", "model.json", "--group", "west", saying="no station west")
        self.assert_fails("coef", "north.json", "--group", "north", status=2, saying="no groups")

    def test_the_score_pools_all_rows(self):
        score = self.json("score", "model.json", "all.csv")
        self.assert_close([score["n"], score["log_score"]], [450, self.summary["loglik"] / 450])

    def test_groups_do_not_share_their_random_numbers(self):
        self.write("new.csv", {"station": list(SLOPES), "x": [0.5] * 3})
        laws = self.table("predict", "model.json", "new.csv")
        draws = numbers(self.table("simulate", "model.json", "new.csv", "--seed", 4), "sim1")
        z = {round((y - float(law["mu"])) / float(law["sigma"]), 6) for y, law in zip(draws, laws)}
        self.assertEqual(len(z), 3)

    def test_a_new_group_is_an_error_unless_it_may_be_empty(self):
        self.write("new.csv", {"station": [None, "west"], "x": [0.5, 0.5]})
        self.assert_fails("predict", "model.json", "new.csv", saying=["line 3", "station west"])
        self.assertEqual(self.table("predict", "model.json", "new.csv", "--unseen", "empty"),
                         [{"mu": "", "sigma": ""}] * 2)

    def test_a_group_that_fails_does_not_stop_the_others(self):
        self.write("bad.csv", {"gene": [10, 10, 10, 9, 9, 9, None], "y": [1, 2, 3, 4, -5, 6, 7]})
        done = self.lss("fit", "bad.csv", "y ~ .", "--family", "PO", "--by", "gene", "--json",
                        "-o", "genes.json")
        self.assertRegex(done.stderr, "warning: gene 9 has no model: .*line 6")
        summary = json.loads(done.stdout)
        self.assertEqual([(group["group"], "error" in group) for group in summary["groups"]],
                         [("9", True), ("10", False)])
        self.assertEqual(summary["n_dropped"], 1)
        rows = self.table("predict", "genes.json", "bad.csv", "--keep", "y")
        self.assert_close(numbers(rows[:3], "mu"), [2] * 3)
        self.assertEqual(rows[3:], [{"y": y, "mu": ""} for y in ["4", "-5", "6", "7"]])
        score = self.json("score", "genes.json", "bad.csv")
        self.assertEqual((score["n"], score["n_dropped"]), (3, 4))
        self.assertIn("FAILED", self.lss("summary", "genes.json").stdout)

    def test_it_is_an_error_if_no_group_can_be_fitted(self):
        self.assert_fails("fit", "all.csv", "y ~ height", "--by", "station", saying="height")
        self.assert_fails("fit", "all.csv", "y ~ x", "--by", "staton", saying="station")

    def test_a_name_that_looks_like_a_number_is_found_in_any_file(self):
        self.write("codes.csv", {"id": ["007"] * 2 + ["A", "A", "B", "B"], "y": [1, 3, 5, 7, 1, 1]})
        self.fit("codes.csv", "y ~ 1", "--family", "PO", "--by", "id")
        rows = self.table("predict", "model.json", "-", stdin="id\n007\n")
        self.assert_close(numbers(rows, "mu"), [2])

    def test_a_damaged_file_is_refused(self):
        whole = json.loads(self.read("model.json"))
        for groups in ([], [1], [{"group": "a"}], [{"group": "a", "model": {}}],
                       [{"group": "a", "error": "none"}]):
            self.write("bad.json", json.dumps({**whole, "groups": groups}))
            self.assert_fails("predict", "bad.json", "all.csv", saying="bad.json")


if __name__ == "__main__":
    unittest.main()
