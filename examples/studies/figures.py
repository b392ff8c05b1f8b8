"""Box plots and curves as SVG, for the figures that compare several models."""
import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path

WIDTH, HEIGHT = 460, 330  # Of a panel.
LEFT, TOP = 80, 34
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#888888"]


@dataclass
class Axis:
    """Takes the values from low to high to the positions from start to end."""
    low: float
    high: float
    start: float
    end: float

    @staticmethod
    def around(values: Sequence[float], start: float, end: float) -> "Axis":
        margin = 0.04 * (max(values) - min(values)) or 0.5
        return Axis(min(values) - margin, max(values) + margin, start, end)

    def __call__(self, value: float) -> float:
        return self.start + (self.end - self.start) * (value - self.low) / (self.high - self.low)

    def ticks(self) -> list[float]:
        rough = (self.high - self.low) / 6
        unit = 10.0 ** math.floor(math.log10(rough))
        step = next(unit * k for k in (1, 2, 5, 10) if unit * k >= rough)
        first, last = math.ceil(self.low / step), math.floor(self.high / step)
        return [step * k for k in range(first, last + 1)]


def text(x: float, y: float, words: str, anchor: str = "middle", style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" {style}>{escape(words)}</text>'


def line(points: Sequence[tuple[float, float]], colour: str, width: float = 1.5) -> str:
    listed = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline points="{listed}" fill="none" stroke="{colour}" stroke-width="{width}"/>'


def frame(title: str, y: Axis, right: float) -> list[str]:
    parts = [text(LEFT, TOP - 14, title, "start", 'font-weight="bold" font-size="13"')]
    for tick in y.ticks():
        parts += [line([(LEFT, y(tick)), (right, y(tick))], "#e4e4e4", 1),
                  text(LEFT - 6, y(tick) + 4, f"{tick:g}", "end")]
    return parts


def five_numbers(sample: Sequence[float]) -> list[float]:
    """The quartiles, between the last values within 1.5 box lengths of the box."""
    if len(sample) == 1:
        return [sample[0]] * 5
    lower, middle, upper = statistics.quantiles(sample, method="inclusive")
    reach = 1.5 * (upper - lower)
    near = [v for v in sample if lower - reach <= v <= upper + reach]
    return [min(near + [lower]), lower, middle, upper, max(near + [upper])]


def boxes(title: str, samples: Mapping[str, Sequence[float]]) -> str:
    """A panel of box plots, without their outliers."""
    summaries = {name: five_numbers(sample) for name, sample in samples.items()}
    y = Axis.around([v for five in summaries.values() for v in five], HEIGHT - 100, TOP)
    x = Axis(-0.6, len(samples) - 0.4, LEFT, WIDTH - 15)
    parts = frame(title, y, x.end)
    for i, (name, five) in enumerate(summaries.items()):
        low, lower, middle, upper, high = map(y, five)
        left, right = x(i - 0.3), x(i + 0.3)
        parts += [line([(x(i), low), (x(i), high)], COLOURS[0], 1),
                  f'<rect x="{left:.1f}" y="{upper:.1f}" width="{right - left:.1f}" '
                  f'height="{lower - upper:.1f}" fill="#d6e9f5" stroke="{COLOURS[0]}"/>',
                  line([(left, middle), (right, middle)], COLOURS[0], 2.5),
                  text(0, 0, name, "end",
                       f'transform="translate({x(i) + 4:.1f} {y.start + 12}) rotate(-40)"')]
    return "\n".join(parts)


def curves(title: str, label: str, along: Sequence[float],
           series: Mapping[str, Sequence[float]]) -> str:
    """A panel of curves over the same values, with a legend."""
    y = Axis.around([v for curve in series.values() for v in curve], HEIGHT - 50, TOP)
    x = Axis.around(along, LEFT, WIDTH - 90)
    parts = frame(title, y, x.end) + [text((x.start + x.end) / 2, HEIGHT - 14, label)]
    parts += [text(x(tick), y.start + 16, f"{tick:g}") for tick in x.ticks()]
    for i, (name, curve) in enumerate(series.items()):
        colour = COLOURS[i % len(COLOURS)]
        parts += [line(list(zip(map(x, along), map(y, curve))), colour),
                  text(x.end + 8, TOP + 10 + 15 * i, name, "start", f'fill="{colour}"')]
    return "\n".join(parts)


def save(file: Path, panels: Sequence[str], columns: int = 2) -> None:
    width, height = WIDTH * min(columns, len(panels)), HEIGHT * math.ceil(len(panels) / columns)
    placed = [f'<g transform="translate({i % columns * WIDTH} {i // columns * HEIGHT})">{panel}</g>'
              for i, panel in enumerate(panels)]
    file.write_text("\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" '
        f'height="{height}" font-family="sans-serif" font-size="11">',
        '<rect width="100%" height="100%" fill="white"/>', *placed, "</svg>\n"]), encoding="utf-8")
