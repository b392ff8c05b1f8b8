#!/usr/bin/env python3
"""Writes the data of these examples into the current folder."""
import csv
import math
import random
from collections.abc import Iterable, Iterator

Row = tuple[object, ...]
rng = random.Random(1)


def write(name: str, header: str, rows: Iterable[Row]) -> None:
    with open(name, "w", newline="", encoding="utf-8") as file:
        out = csv.writer(file, lineterminator="\n")
        out.writerow(header.split())
        out.writerows([round(x, 3) if isinstance(x, float) else x for x in row] for row in rows)


def event_time(level: float, slope: float) -> float:
    """A draw under the hazard exp(level + slope t), which may never strike."""
    reach = 1 + slope * rng.expovariate(1) / math.exp(level)
    return max(math.log(reach) / slope, 0.001) if reach > 0 else math.inf


def commutes() -> Iterator[Row]:
    for _ in range(500):
        km = rng.uniform(0.5, 15)
        odds = [math.exp(2 - 0.45 * km), math.exp(1 - ((km - 6) / 4) ** 2), 1]
        mood = 2 - 0.3 * km - math.log(rng.expovariate(1) / rng.expovariate(1))
        yield (km, rng.choices(["bike", "bus", "car"], odds)[0],
               ["poor", "fair", "good"][(mood > -1) + (mood > 1)])


def weather() -> Iterator[Row]:
    for day in list(range(1, 366)) * 2:
        season = -math.cos(2 * math.pi * day / 365)
        valley = rng.gauss(0, 3)
        yield (day, 9 + 9 * season + valley,
               2 + 7 * season + rng.gauss((0.4 + 0.5 * season) * valley, 2))


def trial() -> Iterator[Row]:
    for patient in range(600):
        surgery, age = patient % 2, rng.randint(40, 80)
        time = event_time(-1.5 + 0.04 * (age - 60) + 0.8 * surgery, 0.1 - 0.7 * surgery)
        yield min(time, 5), int(time < 5), surgery, age


def visits() -> Iterator[Row]:
    for patient in range(1, 201):
        level, slope = rng.gauss(0, 1), rng.gauss(0.2, 0.2)
        end = min(event_time(-2.5 + 0.8 * level, 0.8 * slope), 8)
        for year in range(math.ceil(end)):
            yield patient, end, int(end < 8), year, rng.gauss(level + slope * year, 0.4)


if __name__ == "__main__":
    write("commutes.csv", "km mode rating", commutes())
    write("weather.csv", "day valley summit", weather())
    write("trial.csv", "years died surgery age", trial())
    write("visits.csv", "patient years died year marker", visits())
