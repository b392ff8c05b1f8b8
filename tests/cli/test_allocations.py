"""Every allocation fails in turn: see tests/trust/allocations.c. Arguments name kinds, or `all`."""
import gzip
import sys
import unittest
from concurrent.futures import ThreadPoolExecutor

from kinds import KINDS
from test_embedding import HOSTS, Embedded

CHOSEN = list(KINDS) if sys.argv[1:] == ["all"] else sys.argv[1:] or ["sparse"]
BREVITY = {} if sys.argv[1:] else {"LSS_SKIP_REPEATS": "1"}


@unittest.skipUnless((HOSTS / "allocations").exists(), "this build cannot replace malloc")
class Allocations(Embedded):
    def test_a_failure_gives_an_error_and_no_leak(self):
        self.write("rows.gz", gzip.compress(self.read("rows.csv").encode("utf-16")))
        jobs = {"gzip": ["rows.gz", "y ~ f"],
                **{name: ["rows.csv", *KINDS[name].words] for name in CHOSEN}}
        with ThreadPoolExecutor(8) as pool:  # A job mostly waits for its children.
            runs = {name: pool.submit(self.host, "allocations", f"{name}.json", *words, **BREVITY)
                    for name, words in jobs.items()}
            for name, run in runs.items():
                with self.subTest(name):
                    self.assertGreater(int(run.result()), 100)
                    print(f"{name}: {int(run.result())} allocations", flush=True)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
