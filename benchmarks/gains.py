#!/usr/bin/env python3
"""Shows what the vector kernels gain over the plain ones, and two threads over one.

It builds lss again with -Dkernels=plain. The three variants take turns, so that a slow spell of
the machine meets them all, and a gain is the median over those rounds.
"""
import argparse
import statistics
import subprocess
from pathlib import Path

from bench import ROOT, Bench, Skipped
from compare import duration
from jobs import JOBS

TIMED = ["smooth-1m", "rent", "growth", "wide", "tariff", "boost", "sample", "read"]


def build_plain(folder: Path) -> None:
    if not (folder / "build.ninja").exists():
        subprocess.run(["meson", "setup", folder, ROOT, "-Dkernels=plain", "-Dtests=false"],
                       check=True, stdout=subprocess.DEVNULL)
    subprocess.run(["ninja", "-C", folder], check=True, stdout=subprocess.DEVNULL)


def compare(job: str, variants: list[Bench], n_rounds: int) -> list[str]:
    """The first variant's time, and how many times as long each other one takes."""
    first, *others = zip(*([JOBS[job](bench).ours.seconds for bench in variants]
                           for _ in range(n_rounds)))
    return [duration(statistics.median(first)),
            *(f"{statistics.median(a / b for a, b in zip(times, first)):.2f}×" for times in others)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data",
                        help="the folder of real data; a job whose file is absent is skipped")
    parser.add_argument("--rounds", type=int, default=5, choices=range(1, 100), metavar="N")
    options = parser.parse_args()
    usual, plain = ROOT / "build", ROOT / "build-plain"
    build_plain(plain)
    variants = [Bench(build, options.data, threads, repeats=1, alone=True, yardstick_seconds=None)
                for build, threads in [(usual, 2), (usual, 1), (plain, 2)]]
    print("| Job | lss | On one thread | With plain kernels |\n|---|---|---|---|")
    for job in TIMED:
        try:
            print("|", " | ".join([job, *compare(job, variants, options.rounds)]), "|", flush=True)
        except Skipped as reason:
            print(f"| {job} | Skipped: {reason} | | |")


if __name__ == "__main__":
    main()
