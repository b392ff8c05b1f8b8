"""What must not change a fit, for every kind of model. LSS_SEED picks other rows."""
import os
import random
import unittest

from kinds import KINDS, REGIONS, simulate, take
from support import ProgramTest

SEED = int(os.environ.get("LSS_SEED", 1))
N = 180
ROWS, NEW_ROWS = simulate(N, SEED), simulate(15, -SEED - 1)

# Fits agree as far as they are converged. The choice of a smoothing parameter stops soonest.
TOLERANCE = 1e-4


def changed(columns, **functions):
    return {name: list(map(functions[name], values)) if name in functions else values
            for name, values in columns.items()}


class Invariance(ProgramTest):
    known = {}

    def setUp(self):
        super().setUp()
        self.write("regions.csv", REGIONS)
        self.rng = random.Random(SEED)

    def outcome(self, kind, rows=ROWS, new_rows=NEW_ROWS, options=(), command="predict"):
        """The degrees of freedom, and the command's numbers for the new rows."""
        summary = self.fit(self.write("rows.csv", rows), *kind.words, "--threads=1", *options)
        table = self.table(command, "model.json", self.write("new.csv", new_rows))
        return [summary["df"], *(float(row[name]) for row in table for name in row if row[name])]

    def usual(self, kind, command="predict"):
        if (kind, command) not in self.known:
            self.known[kind, command] = self.outcome(kind, command=command)
        return self.known[kind, command]

    def holds(self, other, where=lambda kind: True, command="predict", usual=None):
        """Requires that `other(kind)` is the usual outcome, for the kinds without draws."""
        for name, kind in KINDS.items():
            if not kind.draws and where(kind):
                with self.subTest(name):
                    wanted = usual(kind) if usual else self.usual(kind, command)
                    self.assert_close(other(kind), wanted, TOLERANCE)

    def test_order_of_rows_and_columns(self):
        names = self.rng.sample(list(ROWS), len(ROWS))
        rows = take({name: ROWS[name] for name in names}, self.rng.sample(range(N), N))
        self.holds(lambda kind: self.outcome(kind, rows))

    def test_order_of_terms(self):
        def backwards(formula):
            left, right = formula.split(" ~ ")
            return f"{left} ~ {' + '.join(reversed(right.split(' + ')))}"

        self.holds(lambda kind: self.outcome(
            kind._replace(formulas="; ".join(map(backwards, kind.formulas.split("; "))))))

    def test_names_and_order_of_levels(self):
        names = {"f": {"a": "zoë", "b": "10", "c": "M, n"}.get, "id": lambda text: text[::-1]}
        rows, new_rows = changed(ROWS, **names), changed(NEW_ROWS, **names)
        self.holds(lambda kind: self.outcome(kind, rows, new_rows))

    def test_units_of_covariates(self):
        units = {"x": lambda x: 1e6 * x - 3e7, "z": lambda z: 1e-7 * z, "u": lambda u: 512 * u}
        rows, new_rows = changed(ROWS, **units), changed(NEW_ROWS, **units)
        self.holds(lambda kind: self.outcome(kind, rows, new_rows))

    def test_units_of_the_response(self):
        def is_free_of_units(kind):  # A lambda or a limit that is given has the response's unit.
            return (kind.response in ("y", "size", "Surv(size, ill)", "cbind(y, size)")
                    and "lambda=" not in kind.formulas and "truncate" not in kind.options)

        for factor in 1e-6, 1e7:
            units = {"y": lambda y: factor * (y + 100), "size": lambda size: factor * size}
            rows, new_rows = changed(ROWS, **units), changed(NEW_ROWS, **units)
            self.holds(lambda kind: self.outcome(kind, rows, new_rows, command="residuals"),
                       is_free_of_units, "residuals")

    def test_whole_weights_are_repeated_rows(self):
        weights = [self.rng.randrange(4) if i >= 15 else 1 for i in range(N)]
        repeated = take(ROWS, [i for i in range(N) for _ in range(weights[i])])
        self.holds(lambda kind: self.outcome(kind, {**ROWS, "w": weights}, options=["--weights=w"]),
                   usual=lambda kind: self.outcome(kind, repeated))

    def test_an_offset_is_a_shift_of_the_response(self):
        def shifted(columns):
            return {**columns, "y": [y + shift for y, shift in zip(columns["y"], columns["shift"])]}

        for command in "residuals", "score":
            self.holds(lambda kind: self.outcome(
                kind._replace(formulas=kind.formulas.replace("~", "~ offset(shift) +", 1)),
                shifted(ROWS), shifted(NEW_ROWS), command=command),
                lambda kind: kind.response == "y", command)

    def test_threads_change_no_bit_of_the_model(self):
        self.write("rows.csv", simulate(2500, SEED))
        for name, kind in KINDS.items():
            with self.subTest(name):
                for threads in "1", "3":
                    self.fit("rows.csv", *kind.words, "--threads", threads, model=threads)
                self.assertTrue(self.read("1") == self.read("3"))


if __name__ == "__main__":
    unittest.main()
