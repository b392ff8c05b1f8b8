"""Times lss on standard jobs beside its peers, and prints the ratios and the peak memory.

Ours is the whole process, reading the file included. A peer's time is its fit alone. mgcv, glmnet
and fread run here. The times of the other peers, marked *, were recorded on another machine, and
are scaled by the yardstick: mgcv's gam on the smooth job with 100,000 rows.

A shared machine has fast and slow spells, so the jobs run in several rounds, each with its own
yardstick. A job's row is that of the round with the median ratio.
"""
import argparse
import sys
from pathlib import Path

from bench import ROOT, Bench, Failure, Result, Skipped
from jobs import JOBS

HEADER = ["Job", "lss", "Peak", "Peer", "Peer's time", "Peer's peak", "Ratio", "Range", "Target",
          "Met", "Notes"]


def duration(seconds: float) -> str:
    for unit, size in [("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)]:
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds / 1e-9:.3g} ns"


def memory(megabytes: float | None) -> str:
    return f"{megabytes:,.0f} MB" if megabytes else ""


def times(ratio: float | None) -> str:
    return f"{ratio:,.{0 if ratio >= 100 else 1}f}×" if ratio else ""


def cells(name: str, rounds: list[Result]) -> list[str]:
    rounds = sorted(rounds, key=lambda result: result.ratio() or -result.ours.seconds)
    result = rounds[(len(rounds) - 1) // 2]
    result.as_good = all(other.as_good for other in rounds)
    ours, peer = result.ours, result.peer
    targets = [f"{result.least_ratio:,g}×" if result.least_ratio else "",
               f"under {memory(result.most_megabytes)}" if result.most_megabytes else "",
               f"under {duration(result.most_seconds)}" if result.most_seconds else ""]
    return [name, duration(ours.seconds), memory(ours.megabytes),
            *([result.peer_name, duration(peer.seconds), memory(peer.megabytes)] if peer
              else ["", "", ""]),
            times(result.ratio()),
            f"{times(rounds[0].ratio())} to {times(rounds[-1].ratio())}" if peer else "",
            ", ".join(filter(None, targets)), {True: "yes", False: "NO", None: ""}[result.met()],
            result.notes]


def excused(name: str, reason: Exception) -> list[str]:
    return [name, *[""] * (len(HEADER) - 2), f"{type(reason).__name__}: {reason}"]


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
    parser.add_argument("--rounds", type=int, default=3, help="rounds of all the jobs (3)")
    parser.add_argument("--repeats", type=int, default=3,
                        help="the least number of runs of lss in a round; the median counts (3)")
    parser.add_argument("--yardstick", type=float, metavar="SECONDS",
                        help="the yardstick's time on this machine, to save running it")
    options = parser.parse_intermixed_args()
    for name in options.jobs:
        if name not in JOBS:
            parser.error(f"unknown job {name}. The jobs are {', '.join(JOBS)}")
    if min(options.rounds, options.repeats) < 1:
        parser.error("--rounds and --repeats must be at least 1")
    return options


def main() -> int:
    options = parse_arguments()
    results: dict[str, list[Result]] = {name: [] for name in options.jobs or JOBS}
    excuses: dict[str, Exception] = {}
    yardsticks = []
    for _ in range(options.rounds):
        bench = Bench(options.build.resolve(), options.data, options.threads, options.repeats,
                      options.alone, options.yardstick)
        for name, rounds in results.items():
            print(f"{name} ...", file=sys.stderr)
            try:
                rounds.append(JOBS[name](bench))
            except (Skipped, Failure) as reason:
                excuses[name] = reason
        if bench.yardstick_seconds:
            yardsticks.append(duration(bench.yardstick_seconds))
    print_table([excused(name, excuses[name]) if name in excuses else cells(name, rounds)
                 for name, rounds in results.items()])
    if yardsticks:
        print(f"\n* Recorded, and scaled by the yardstick: {', '.join(yardsticks)}.")
    return int(any(isinstance(reason, Failure) for reason in excuses.values()))


if __name__ == "__main__":
    sys.exit(main())
