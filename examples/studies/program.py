"""Running the program: the one named by $LSS, or this checkout's build, or the one on the PATH."""
import csv
import io
import json
import os
import resource
import subprocess
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BUILT = Path(__file__).resolve().parents[2] / "build" / "cli" / "lss"
PROGRAM = os.environ.get("LSS") or (str(BUILT) if BUILT.exists() else "lss")
NOT_CONVERGED = 3  # The exit status of a fit that is saved all the same.

Row = dict[str, str]


class Failure(Exception):
    """Something that the user has to put right."""


def lss(*arguments: object) -> str:
    """The output of a command, on one thread."""
    command = [PROGRAM, *map(str, arguments), "--threads", "1", "--quiet"]
    try:
        done = subprocess.run(command, capture_output=True, encoding="utf-8")
    except OSError as error:
        raise Failure(f"cannot run {PROGRAM}: {error.strerror}. Build it, or set LSS") from None
    if done.returncode not in (0, NOT_CONVERGED):
        raise Failure(f"{' '.join(command)}\n{done.stderr.strip()}")
    return done.stdout


def table(*arguments: object) -> list[Row]:
    return list(csv.DictReader(io.StringIO(lss(*arguments))))


def column(rows: Iterable[Row], name: str) -> list[float]:
    return [float(row[name]) for row in rows]


@dataclass
class Model:
    file: Path
    summary: dict[str, Any]
    seconds: float  # Of processor time, with the program's start and the reading of the data.

    def coefficients(self, parameter: str = "mu") -> dict[str, float]:
        """By name. An aliased one is 0."""
        return {row["name"]: float(row["estimate"] or 0) for row in table("coef", self.file)
                if row["parameter"] == parameter}

    def term(self, variable: str, parameter: str = "mu") -> dict[str, Any]:
        """The summary of the penalised term whose first argument is this variable."""
        terms: list[dict[str, Any]] = self.summary["terms"]
        return next(term for term in terms if term["parameter"] == parameter
                    and term["label"].partition("(")[2].rstrip(")").split(",")[0] == variable)

    def path(self) -> list[Row]:
        return table("path", self.file)

    def plot(self, picture: Path, *arguments: object) -> None:
        lss("plot", self.file, *arguments, "-o", picture)


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


@dataclass
class Workspace:
    """A temporary folder for data and models."""
    folder: Path
    n_files: int = 0

    def new_file(self, suffix: str) -> Path:
        self.n_files += 1
        return self.folder / f"{self.n_files}{suffix}"

    def write(self, names: Iterable[str], rows: Iterable[Iterable[object]]) -> Path:
        file = self.new_file(".csv")
        with file.open("w", encoding="utf-8", newline="") as stream:
            csv.writer(stream).writerows([names, *rows])
        return file

    def write_rows(self, rows: Sequence[Row]) -> Path:
        return self.write(rows[0], (row.values() for row in rows))

    def fit(self, data: Path, *arguments: object) -> Model:
        file, start = self.new_file(".json"), processor_seconds()
        summary = json.loads(lss("fit", data, *arguments, "--json", "-o", file))
        return Model(file, summary, processor_seconds() - start)


@contextmanager
def workspace() -> Iterator[Workspace]:
    with tempfile.TemporaryDirectory() as folder:
        yield Workspace(Path(folder))
