"""Running and measuring lss and its peers."""
import csv
import io
import os
import statistics
import subprocess
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RECORDED_YARDSTICK = 27.9  # Seconds, on the machine where the other peers' times were recorded.
SECONDS_PER_REPEAT = 0.6  # A short job runs more often, to outlast a slow spell of the machine.
GNU_TIME = Path("/usr/bin/time")


class Skipped(Exception):
    pass


class Failure(Exception):
    pass


@dataclass
class Cost:
    seconds: float
    megabytes: float | None = None
    output: str = ""


@dataclass
class Result:
    ours: Cost
    peer_name: str = ""
    peer: Cost | None = None
    least_ratio: float | None = None
    most_megabytes: float | None = None
    most_seconds: float | None = None
    as_good: bool = True  # Whether our answer is no worse than the peer's.
    notes: str = ""

    def ratio(self) -> float | None:
        return self.peer.seconds / self.ours.seconds if self.peer else None

    def met(self) -> bool | None:
        """None where the verdict needs a peer that did not run."""
        too_large = self.most_megabytes and (self.ours.megabytes or 0) > self.most_megabytes
        too_slow = self.most_seconds and self.ours.seconds > self.most_seconds
        if too_large or too_slow or not self.as_good:
            return False
        if not self.least_ratio:
            return True
        ratio = self.ratio()
        return ratio >= self.least_ratio if ratio else None


@dataclass
class Bench:
    build: Path
    data: Path
    threads: int
    repeats: int
    alone: bool
    yardstick_seconds: float | None

    def scratch(self, name: str) -> Path:
        folder = self.build / "benchmarks" / "scratch"
        folder.mkdir(parents=True, exist_ok=True)
        return folder / name

    def real(self, name: str) -> Path:
        if not (self.data / name).exists():
            raise Skipped(f"{name} is not in --data")
        return self.data / name

    def generated(self, name: str, lines: Callable[[], Iterable[str]]) -> Path:
        """Writes a table, unless an earlier run has."""
        path = self.scratch(name)
        if not path.exists():
            partial = self.scratch(name + ".partial")
            with partial.open("w") as file:
                file.writelines(line + "\n" for line in lines())
            partial.rename(path)
        return path

    def run(self, *command: object, weighed: bool = True) -> Cost:
        """The peak memory comes from GNU time, since a child's own count includes Python's."""
        peak = self.scratch("peak.txt")
        weighed = weighed and GNU_TIME.exists()
        wrapper = [GNU_TIME, "--format=%M", "--output", peak] if weighed else []
        threads = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], str(self.threads))
        started = time.perf_counter()
        done = subprocess.run([str(word) for word in [*wrapper, *command]], capture_output=True,
                              text=True, env={**os.environ, **threads})
        seconds = time.perf_counter() - started
        if done.returncode != 0:
            message = done.stderr.strip().partition("\n")[0]
            raise Failure(f"exit status {done.returncode}: {message}")
        return Cost(seconds, int(peak.read_text()) / 1024 if wrapper else None, done.stdout)

    def median(self, *command: object) -> Cost:
        """The first run gives the memory and the output, and is not timed."""
        first = self.run(*command)
        times: list[float] = []
        while len(times) < self.repeats or sum(times) < SECONDS_PER_REPEAT * self.repeats:
            times.append(self.run(*command, weighed=False).seconds)
        return Cost(statistics.median(times), first.megabytes, first.output)

    def fit(self, *arguments: object) -> Cost:
        return self.median(self.build / "cli" / "lss", "fit", *arguments, "--quiet")

    def lss(self, *arguments: object) -> str:
        """The output of a command that is not timed."""
        return self.run(self.build / "cli" / "lss", *arguments, "--quiet").output

    def table(self, *arguments: object) -> list[dict[str, str]]:
        return list(csv.DictReader(io.StringIO(self.lss(*arguments))))

    def peer(self, job: str, *files: Path) -> Cost | None:
        """Runs a job of peers.R, which prints its own time first."""
        if self.alone:
            return None
        cost = self.run("Rscript", ROOT / "benchmarks" / "peers.R", job, self.threads, *files)
        seconds, _, rest = cost.output.partition("\n")
        return Cost(float(seconds), cost.megabytes, rest)
