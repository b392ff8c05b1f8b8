"""Times lss on standard jobs beside its peers, and prints the ratios and the peak memory.

Ours is the whole process, reading the file included. A peer's time is its fit alone. mgcv, glmnet
and fread run here. The times of the other peers, marked *, were recorded on another machine, and
are scaled by the yardstick: mgcv's gam on the smooth job with 100,000 rows.
"""
import argparse
import sys
from pathlib import Path

from bench import ROOT, Bench, Failure, Result, Skipped
from jobs import JOBS

HEADER = ["Job", "lss", "Peak", "Peer", "Peer's time", "Peer's peak", "Ratio", "Target", "Met",
          "Notes"]


def duration(seconds: float) -> str:
    for unit, size in [("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)]:
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds / 1e-9:.3g} ns"


def memory(megabytes: float | None) -> str:
    return f"{megabytes:,.0f} MB" if megabytes else ""


def cells(name: str, result: Result) -> list[str]:
    ours, peer, ratio = result.ours, result.peer, result.ratio()
    targets = [f"{result.least_ratio:,g}×" if result.least_ratio else "",
               f"under {memory(result.most_megabytes)}" if result.most_megabytes else "",
               f"under {duration(result.most_seconds)}" if result.most_seconds else ""]
    return [name, duration(ours.seconds), memory(ours.megabytes),
            *([result.peer_name, duration(peer.seconds), memory(peer.megabytes)] if peer
              else ["", "", ""]),
            f"{ratio:,.{0 if ratio >= 100 else 1}f}×" if ratio else "",
            ", ".join(filter(None, targets)), {True: "yes", False: "NO", None: ""}[result.met()],
            result.notes]


def print_table(rows: list[list[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(HEADER, *rows)]
    for row in [HEADER, ["-" * width for width in widths], *rows]:
        print("| " + " | ".join(map(str.ljust, row, widths)) + " |")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="benchmarks/run", description=__doc__, allow_abbrev=False)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"{', '.join(JOBS)} (all)")
    parser.add_argument("--alone", action="store_true", help="run no peer")
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data",
                        help="the folder of real data; a job whose file is absent is skipped")
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="the build to time")
    parser.add_argument("--threads", type=int, default=2, help="threads for everyone (2)")
    parser.add_argument("--repeats", type=int, default=5,
                        help="the least number of runs of lss; the median counts (5)")
    parser.add_argument("--yardstick", type=float, metavar="SECONDS",
                        help="the yardstick's time on this machine, to save running it")
    options = parser.parse_intermixed_args()
    for name in options.jobs:
        if name not in JOBS:
            parser.error(f"unknown job {name}. The jobs are {', '.join(JOBS)}")
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    return options


def main() -> int:
    options = parse_arguments()
    bench = Bench(options.build.resolve(), options.data, options.threads, options.repeats,
                  options.alone, options.yardstick)
    rows, failed = [], False
    for name in options.jobs or JOBS:
        print(f"{name} ...", file=sys.stderr)
        try:
            rows.append(cells(name, JOBS[name](bench)))
        except (Skipped, Failure) as reason:
            failed |= isinstance(reason, Failure)
            rows.append([name, *[""] * (len(HEADER) - 2), f"{type(reason).__name__}: {reason}"])
    print_table(rows)
    if bench.yardstick_seconds:
        print(f"\n* Recorded, and scaled by the yardstick: {duration(bench.yardstick_seconds)}.")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
