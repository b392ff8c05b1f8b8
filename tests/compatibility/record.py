"""Adds the fixtures that are missing: see test_compatibility.py in tests/cli.

    PYTHONPATH=tests/cli python3 tests/compatibility/record.py

A fixture that has been released is never changed or removed.
"""
import shutil

from kinds import KINDS, REGIONS, Kind, simulate
from support import ROOT, ProgramTest
from test_compatibility import FIXTURES, apply, build_plugin, exported_symbols

OTHERS = {
    "groups": Kind("y ~ x", "by=f"),
    "plugin": Kind("size ~ x", "family=rayleigh"),
    "expressions": Kind('log(size) ~ cut(x, c(-1, 0.5, 2)) + ifelse(f == "a", z, 0) + factor(fold)',
                        "weights=u link=sigma=identity"),
    "joint": Kind("Surv(end, event) ~ log(end); mu: marker ~ z + re(subject)",
                  "family=jm id=subject time=x nodes=8"),
}


def with_subjects(columns):
    subjects = [i // 3 for i in range(len(columns["x"]))]
    return {**columns, "subject": subjects, "end": [1 + columns["size"][3 * i] for i in subjects],
            "marker": [y + 3 * columns["u"][3 * i] for y, i in zip(columns["y"], subjects)],
            "event": [columns["ill"][3 * i] for i in subjects]}


def record(test):
    test.write("regions.csv", REGIONS)
    test.write("rows.csv", with_subjects(simulate(180, 1)))
    if not (FIXTURES / "rows.csv").exists():
        shutil.copy(test.folder / test.write("new.csv", with_subjects(simulate(3, 2))),
                    FIXTURES / "rows.csv")
    plugin = build_plugin(test.folder)
    for name, kind in {**KINDS, **OTHERS}.items():
        model = FIXTURES / "models" / f"{name}.json"
        if not model.exists():
            test.fit("rows.csv", *kind.words, "--plugin", plugin, model=model)
            (FIXTURES / "predictions" / f"{name}.csv").write_text(apply(test, model, plugin))
    for header in "include/lss/family.h", "include/lss/status.h":
        if not (FIXTURES / header).exists():
            shutil.copy(ROOT / header, FIXTURES / header)
    symbols = FIXTURES / "symbols.txt"
    earlier = symbols.read_text().split() if symbols.exists() else []
    symbols.write_text("".join(f"{name}\n" for name in sorted({*earlier, *exported_symbols()})))


if __name__ == "__main__":
    scratch = ProgramTest()
    scratch.setUp()
    record(scratch)
    scratch.doCleanups()
