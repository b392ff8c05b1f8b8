"""What earlier releases saved, compiled or linked against still works: see tests/compatibility."""
import json
import os
import subprocess
import unittest

from support import BUILD, ROOT, ProgramTest, parse_csv

FIXTURES = ROOT / "tests" / "compatibility"


def build_plugin(folder, headers=ROOT / "include"):
    subprocess.run([*os.environ.get("CC", "cc").split(), "-shared", "-fPIC", "-I", headers,
                    FIXTURES / "rayleigh.c", "-lm", "-o", folder / "rayleigh.so"], check=True)
    return folder / "rayleigh.so"


def exported_symbols():
    listing = subprocess.run(["nm", "--dynamic", "--defined-only", BUILD / "liblss.so"],
                             check=True, capture_output=True, text=True).stdout
    return {line.split()[2] for line in listing.splitlines() if line.split()[1] == "T"}


def apply(test, model, plugin):
    intervals = [] if model.stem.startswith("boost") else ["--interval=0.9"]
    return test.lss("predict", model, FIXTURES / "rows.csv", *intervals, "--plugin", plugin).stdout


class Compatibility(ProgramTest):
    def assert_predicts_as_before(self, model, plugin):
        wanted = parse_csv((FIXTURES / "predictions" / f"{model.stem}.csv").read_text())
        for row, earlier in zip(parse_csv(apply(self, model, plugin)), wanted, strict=True):
            self.assert_close([row[name] for name in earlier if earlier[name]],
                              [float(value) for value in earlier.values() if value], 1e-10)

    def test_saved_models_predict_as_they_did(self):
        plugin, models = build_plugin(self.folder), sorted(FIXTURES.glob("models/*.json"))
        self.assertGreater(len(models), 30)
        for model in models:
            with self.subTest(model.stem):
                self.assert_predicts_as_before(model, plugin)
                self.assertIn("loglik", self.json("summary", model, "--plugin", plugin))

    def test_a_plugin_built_with_the_first_headers_works(self):
        plugin = build_plugin(self.folder, FIXTURES / "include")
        self.lss("families", "rayleigh", "--check", "--plugin", plugin)
        self.assert_predicts_as_before(FIXTURES / "models" / "plugin.json", plugin)

    def test_no_exported_function_has_gone(self):
        promised = set((FIXTURES / "symbols.txt").read_text().split())
        self.assertIn("lss_model_fit", promised)
        self.assertEqual(promised - exported_symbols(), set())

    def test_a_newer_format_asks_for_a_newer_release(self):
        for name in "linear", "groups":
            model = json.loads((FIXTURES / "models" / f"{name}.json").read_text())
            self.write("newer.json", json.dumps({**model, "format": 1000}))
            self.assert_fails("summary", "newer.json", saying="needs a newer release")


if __name__ == "__main__":
    unittest.main()
