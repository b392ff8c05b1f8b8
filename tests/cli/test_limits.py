"""Past a limit the refusal is quick and clear, and a lack of memory or disk spoils no file."""
import gzip
import os
import resource
import unittest

from support import PROGRAM, ProgramTest, line_data

MIB = 1 << 20

# AddressSanitizer reserves terabytes of addresses, and is several times slower.
SANITIZED = b"__asan_init" in PROGRAM.read_bytes()
# Counting lines is slower too, above all where threads share the counters.
SLOWDOWN = 20 if b".gcda" in PROGRAM.read_bytes() else 1


def capped(memory=1024 * MIB, seconds=10, limit=resource.RLIMIT_AS):
    def apply():
        if not SANITIZED:
            resource.setrlimit(limit, (memory, memory))
            resource.setrlimit(resource.RLIMIT_CPU, (seconds * SLOWDOWN,) * 2)
    return apply


def with_factor(levels, repeats=2):
    n = levels * repeats
    return {**line_data(n), "id": [f"p{i % levels}" for i in range(n)]}


class Limits(ProgramTest):
    def refuses(self, *args, saying):
        message = self.assert_fails(*args, "--threads=2", saying=saying, preexec_fn=capped())
        self.assertLess(len(message), 1100)

    def test_formulas(self):
        self.write("rows.csv", line_data())
        many = "+".join(f"I(x+{k})" for k in range(1500))
        for formula, limit in [
            ("(" * 20000 + "x" + ")" * 20000, "100"),
            ("I(" + "-" * 50000 + "x)", "100"),
            ("I(" + "x^" * 30000 + "x)", "100"),
            (f"({many})^2", "500000"),
            (f"({many})^1000", "500000"),
            ("*".join(f"I(x+{k})" for k in range(40)), "12"),
            ("+".join(f"I(x+{k})" for k in range(10500)), "10000"),
            ("poly(x, 1e9)", "30"),
            ("s(x, k=1e9)", "2500"),
            ("te(x, I(x^2), I(x^3), k=200)", "2500"),
        ]:
            with self.subTest(formula[:30]):
                self.refuses("fit", "rows.csv", f"y ~ {formula}", saying=limit)

    def test_an_identifier_as_a_factor_is_explained(self):
        self.write("rows.csv", with_factor(100000, 1))
        for terms in "id", ".", "x:id", "la(.)", "s(x, by=id)":
            with self.subTest(terms):
                self.refuses("fit", "rows.csv", f"y ~ {terms}", saying="identifier")

    def test_levels_pairs_and_coefficients(self):
        self.write("many.csv", with_factor(30000))
        self.write("some.csv", with_factor(9000))
        for data, formula, limit in [
            ("many.csv", "y ~ id", "20000"),
            ("some.csv", "y ~ id:g", "20000"),
            ("some.csv", "y ~ la(id, fuse=nominal)", "2000000"),
            ("some.csv", "y ~ x:id", "8000"),
            ("some.csv", "y ~ la(id)", "8000"),
            ("some.csv", "y ~ pfl(id)", "2000000"),
            ("some.csv", "y ~ s(x, by=id)", "2500"),
        ]:
            with self.subTest(formula):
                self.refuses("fit", data, formula, saying=limit)
        self.refuses("fit", "some.csv", "id ~ x", "--family=multinomial", saying="256")

    def test_interactions_that_are_too_large_only_together(self):
        factors = {f"f{j}": [f"l{(i + j) % 20}" for i in range(200)] for j in range(30)}
        self.write("rows.csv", {"y": range(200), **factors})
        for formulas in ["y ~ .^3"], ["y ~ la(.^3)"], ["y ~ 1", f"sigma ~ ({'+'.join(factors)})^3"]:
            with self.subTest(formulas):
                self.refuses("fit", "rows.csv", *formulas, saying=["interactions", "1000000"])

    def test_tables(self):
        for content, limit in [
            (b"y\n" + b"1" * 2 * MIB, "1048576"),
            (b'y\n"' + b"1\n" * MIB, "quote is not closed"),
            (b"y" + b",x" * 1100000 + b"\n", "1000000"),
            (gzip.compress(b"y\n") + gzip.compress(b"\n" * MIB) * 2000, "200"),
        ]:
            with self.subTest(content[:8]):
                self.refuses("fit", self.write("rows.csv", content), "y ~ 1", saying=limit)

    def test_nested_json(self):
        self.write("deep.json", '{"a":' + "[" * MIB)
        self.write("rows.csv", line_data())
        self.refuses("summary", "deep.json", saying="64")
        self.refuses("fit", "rows.csv", 'y ~ mrf(g, graph="deep.json")', saying="64")

    def test_huge_counts_in_options(self):
        self.write("rows.csv", line_data())
        for options in ("--grid", "--bootstrap", "--sampler=mcmc --iterations",
                        "--sampler=mcmc --chains", "--optimizer=boost --steps",
                        "--optimizer=boost --stability"):
            with self.subTest(options):
                self.assert_fails("fit", "rows.csv", "y ~ la(x)", *options.split(), "4e18",
                                  status=2, saying=options.split("--")[-1], preexec_fn=capped())


@unittest.skipIf(SANITIZED, "the memory cannot be capped")
class AddressSpace(ProgramTest):
    """OpenBLAS would spin for ever on a buffer that it cannot map."""

    def setUp(self):
        super().setUp()
        self.fit(self.write("rows.csv", line_data(3000)), "y ~ s(x)", model="free.json")

    def test_without_room_for_a_buffer_only_fitting_fails(self):
        for limit in resource.RLIMIT_AS, resource.RLIMIT_DATA:
            cap = capped(100 * MIB, limit=limit)
            for words in (["fit", "rows.csv", "y ~ s(x)"], ["fit", "rows.csv", "y ~ x", "--by=g"],
                          ["choose", "rows.csv", "y ~ x"],
                          ["export", "free.json", "rows.csv", "--to=stan", "-o", "stan"]):
                with self.subTest(words):
                    self.assert_fails(*words, saying="ulimit -v", preexec_fn=cap)
            self.lss("predict", "free.json", "rows.csv", "--interval=0.9", preexec_fn=cap)

    def test_fewer_threads_do_the_work_of_many(self):
        for memory in 250, 1100:
            self.fit("rows.csv", "y ~ s(x)", "--threads=1000", preexec_fn=capped(memory * MIB))
            self.assertEqual(self.read("model.json"), self.read("free.json"))
            self.fit("rows.csv", "y ~ s(x)", "--bootstrap=50", "--threads=1000",
                     preexec_fn=capped(memory * MIB))


class EarlierFile(ProgramTest):
    def setUp(self):
        super().setUp()
        self.fit(self.write("rows.csv", line_data(2000)), "y ~ x")
        self.earlier = self.read("model.json")

    def test_survives_a_full_disk(self):
        def fill():
            resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

        for command in ["fit", "rows.csv", "y ~ s(x)"], ["fit", "rows.csv", "y ~ x", "--by=g"]:
            self.assert_fails(*command, "-o", "model.json", saying="cannot write model.json",
                              preexec_fn=fill)
            self.assertEqual(self.read("model.json"), self.earlier)
            self.assertEqual(sorted(os.listdir(self.folder)), ["model.json", "rows.csv"])

    @unittest.skipIf(SANITIZED, "the memory cannot be capped")
    def test_survives_a_lack_of_memory(self):
        self.write("large.csv", with_factor(7000))
        for memory in 100, 150, 200, 300, 500:
            with self.subTest(memory):
                self.assert_fails("fit", "large.csv", "y ~ s(x) + x:id", "-o", "model.json",
                                  "--threads=2", saying="memory", preexec_fn=capped(memory * MIB))
                self.assertEqual(self.read("model.json"), self.earlier)


if __name__ == "__main__":
    unittest.main()
