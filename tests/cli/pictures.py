"""Reads the pictures of lss plot and lss report back, in the units of their axes."""
import math
import re
from xml.etree import ElementTree

from support import ProgramTest

# Each must arrive as text: markup, quotes, an entity, a format string and letters beyond ASCII.
AWKWARD = ["<script>alert(1)</script>", "a&amp;b", "\"q\" 'r'", "]]><!--", "%s%n", "größe"]


def parse(text):
    """The tree of an XML text, without namespaces."""
    root = ElementTree.fromstring(text)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def number(label):
    return float(label.replace("−", "-").replace(",", ""))


def panels_in(root):
    return [Panel(element) for element in root.iter() if element.get("class") == "panel"]


def corners(path):
    """The pixels that a path moves or draws lines to."""
    return [(float(x), float(y))
            for x, y in re.findall(r"[ML](-?[\d.]+) (-?[\d.]+)", path.get("d"))]


class Panel:
    def __init__(self, element):
        self.element = element
        self.description = element.findtext("title")
        self.texts = [text.text for text in element.iter("text")]
        self.title = self.texts[0]

    def all(self, role):
        return self.element.findall(f".//*[@class='{role}']")

    def ticks(self, axis):
        return [text.text for text in self.all(axis)[0]]

    def value(self, axis, pixel, log=False):
        """What a reader would take from the first and the last tick."""
        first, *_, last = self.all(axis)[0]
        baseline = 3.85 if axis == "y" else 0
        start, end = float(first.get(axis)) - baseline, float(last.get(axis)) - baseline
        low, high = number(first.text), number(last.text)
        share = (pixel - start) / (end - start)
        return low * math.pow(high / low, share) if log else low + share * (high - low)

    def points(self, path, log_x=False):
        return [(self.value("x", x, log_x), self.value("y", y)) for x, y in corners(path)]

    def shade_range(self, colour):
        """The values that the key gives to a colour."""
        key = self.all("shades")[0]
        breaks = [number(text.text) for text in key.iter("text")]
        index = [box.get("fill") for box in key.iter("rect")].index(colour)
        return breaks[index], breaks[index + 1]


class PictureTest(ProgramTest):
    def plot(self, *args, model="model.json"):
        return panels_in(parse(self.lss("plot", model, *args).stdout))

    def assert_on_curve(self, points, curve, tolerance):
        self.assertGreater(len(points), 10)
        for x, y in points:
            self.assertAlmostEqual(y, curve(x), delta=tolerance)
