#!/usr/bin/env python3
"""Held-out log scores beside the best of gamlss2 and bamlss. Every fifth row is held out."""
import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import fmean

ROOT = Path(__file__).resolve().parents[1]


def log_score(program: Path, data: Path, arguments: list[str]) -> float:
    header, *rows = data.read_text().splitlines(keepends=True)
    with tempfile.TemporaryDirectory() as folder:
        train, test, model = (Path(folder) / name for name in ("train.csv", "test.csv", "m.json"))
        train.write_text(header + "".join(row for i, row in enumerate(rows, 1) if i % 5))
        test.write_text(header + "".join(rows[4::5]))
        subprocess.run([program, "fit", train, *arguments, "--quiet", "-o", model], check=True,
                       stdout=subprocess.DEVNULL)
        scores = subprocess.check_output([program, "score", model, test, "--json", "--quiet"])
    return float(json.loads(scores)["log_score"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build/cli/lss")
    parser.add_argument("--reference", type=Path, default=ROOT.parent / "shared",
                        help="the folder with cases/heldout.jsonl and data/")
    options = parser.parse_args()
    cases = options.reference / "cases" / "heldout.jsonl"
    if not cases.exists():
        print(f"skipped: there is no {cases}")
        return 0
    leads = []
    print(f"{'case':10} {'lss':>9} {'best peer':>10} {'lead':>9}")
    for case in map(json.loads, cases.read_text().splitlines()):
        ours = log_score(options.program, options.reference / "data" / case["data"], case["args"])
        peer = case["holdout"]["best_peer"]
        leads.append(ours - peer)
        print(f"{case['name']:10} {ours:9.5f} {peer:10.5f} {leads[-1]:+9.5f}")
    print(f"{'mean':31} {fmean(leads):+9.5f}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
