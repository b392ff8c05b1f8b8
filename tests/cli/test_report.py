"""lss report and lss fit --report: the page's contents, and its layout in a real browser."""
import html
import json
import os
import re
import shutil
import subprocess
import unittest

from pictures import AWKWARD, panels_in, parse
from support import PATIENCE, ProgramTest, line_data

CHROMIUM = shutil.which("chromium")
LONG_NAME = "a_name_without_any_place_to_break_" * 4

# Lays the page out in frames of several widths, and leaves its measurements as the only text.
INSPECTOR = """<!DOCTYPE html><meta charset="utf-8"><body>%s<script>
function measure(frame) {
  const page = frame.contentDocument, box = element => element.getBoundingClientRect();
  const panels = [...page.querySelectorAll("svg.panel")], faults = [];
  for (const panel of panels) {
    const texts = [...panel.querySelectorAll("text")], edge = box(panel);
    texts.forEach((text, i) => {
      const a = box(text);
      if (a.left < edge.left - 1 || a.right > edge.right + 1) faults.push(text.textContent);
      for (const other of texts.slice(0, i)) {
        const b = box(other);
        if (Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
            Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4)
          faults.push(text.textContent + " on " + other.textContent);
      }
    });
  }
  return {faults, overflow: page.documentElement.scrollWidth - frame.clientWidth,
          columns: new Set(panels.map(panel => Math.round(box(panel).left))).size,
          narrowest: Math.min(...panels.map(panel => box(panel).width)),
          scripts: page.scripts.length, text: page.body.textContent};
}
onload = () => document.body.textContent =
  JSON.stringify([...document.querySelectorAll("iframe")].map(measure));
</script></body>"""


def text_of(element):
    return "".join(element.itertext())


class Report(ProgramTest):
    def page(self, *args):
        return parse(self.lss("report", "model.json", *args).stdout)

    def fit_awkward(self):
        data = line_data(240)
        levels = AWKWARD * 40
        y = [value + AWKWARD.index(level) // 2 for value, level in zip(data["y"], levels)]
        self.write("d.csv", {"</title><i>y": y, LONG_NAME: data["x"], "<img src=g>": levels})
        self.fit("d.csv", f"`</title><i>y` ~ s({LONG_NAME}) + la(`<img src=g>`, fuse=nominal)",
                 "--report", "page.html")

    def test_the_page_tells_the_model_and_has_every_plot_that_applies(self):
        data = line_data()
        data["x"][0] = None
        summary = self.fit(self.write("d.csv", data), "y ~ x + la(g)")
        page = self.page("d.csv")
        self.assertEqual([s.get("id") for s in page.iter("section") if s.get("id") != "warnings"],
                         ["model", "estimates", "effects", "distribution", "residuals", "tuning"])
        words = text_of(page.find(".//*[@id='model']"))
        for phrase in ["199 observations", "left out 1 row", "Normal with mean mu",
                       "la(g) dropped out", "sigma is the same in all rows",
                       f"{summary['bic']:.2f}"]:
            self.assertIn(phrase, words)
        slope = summary["coefficients"][1]
        row = [row for row in page.iter("tr") if row[0].text == "x"][-1]
        self.assert_close([cell.text for cell in row[1:5]],
                          [slope[key] for key in ("estimate", "se", "lower", "upper")], 1e-3)
        self.assertEqual(len(panels_in(page)), 8)
        self.assertIsNone(self.page().find(".//*[@id='residuals']"))

    def test_warnings_come_first(self):
        data = line_data()
        self.write("d.csv", {**data, "twin": data["x"]})
        warnings = self.fit("d.csv", "y ~ x + twin")["warnings"]
        heading, first, *_ = self.page().find("body")
        self.assertEqual((heading.tag, first.get("id")), ("h1", "warnings"))
        self.assertEqual([item.text for item in first.iter("li")], warnings)

    def test_a_plot_that_fails_becomes_a_warning(self):
        self.fit(self.write("d.csv", line_data()), "y ~ x")
        page = self.page(self.write("new.csv", {"x": [0.5]}))
        self.assertIn("qq plot could not be drawn", text_of(page.find(".//*[@id='warnings']")))
        self.assert_fails("report", "model.json", "--along", "z", status=2, saying="'z'")

    def test_a_posterior_has_its_details_and_chains(self):
        self.fit(self.write("d.csv", line_data(60)), "y ~ x", "--sampler", "mcmc")
        page = self.page()
        self.assertIn("rhat", text_of(page.find(".//*[@id='details']")))
        self.assertIn("Trace of mu.x", [panel.title for panel in panels_in(page)])

    def test_fit_writes_the_same_page(self):
        self.fit(self.write("d.csv", line_data()), "y ~ s(x)", "--report", "page.html")
        self.assertEqual(self.read("page.html"), self.lss("report", "model.json", "d.csv").stdout)

    def test_fit_refuses_a_report_that_cannot_be_written_before_it_starts(self):
        fit = ["fit", self.write("d.csv", line_data()), "y ~ x", "-o", "m.json", "--report"]
        self.assert_fails(*fit, "./m.json", status=2, saying="a file of its own")
        self.assert_fails(*fit, "d.csv", status=2, saying="is an input")
        self.assert_fails(*fit, "nowhere/page.html", saying="cannot write")
        self.assert_fails(*fit, "page.html", "--by", "g", status=2, saying="--group")
        self.assertEqual(os.listdir(self.folder), ["d.csv"])

    def test_a_group_has_a_page_of_its_own(self):
        self.fit(self.write("d.csv", line_data(300)), "y ~ x", "--by", "g")
        page = self.page("d.csv", "--group", "c")
        self.assertEqual(page.findtext("body/h1"), "Model of y in group c")
        self.assertIn("100 residuals", text_of(page))

    def test_names_stay_text_and_nothing_is_fetched(self):
        self.fit_awkward()
        page = parse(self.read("page.html"))
        self.assertFalse({element.tag for element in page.iter()} & {"script", "img", "i", "link"})
        for element in page.iter():
            self.assertNotIn("src", element.attrib)
            self.assertTrue(element.get("href", "#").startswith("#"))
        self.assertNotRegex(self.read("page.html"), r"https?:|url\(|@import")
        for name in AWKWARD + ["</title><i>y"]:
            self.assertIn(name, text_of(page))

    @unittest.skipUnless(CHROMIUM, "there is no chromium")
    def test_a_browser_fits_the_page_to_a_phone_and_a_desktop(self):
        self.fit_awkward()
        source = html.escape(self.read("page.html"))
        self.write("inspector.html", INSPECTOR % "".join(
            f'<iframe width="{width}" height="600" srcdoc="{source}"></iframe>'
            for width in (360, 1280)))
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                 "--disable-background-networking", "--disable-component-update", "--disable-sync",
                 "--hide-scrollbars", f"--user-data-dir={self.folder / 'profile'}", "--dump-dom"]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")  # It does not start as root otherwise.
        done = subprocess.run([CHROMIUM, *flags, (self.folder / "inspector.html").as_uri()],
                              capture_output=True, encoding="utf-8", timeout=PATIENCE, check=True)
        body = re.search("<body>(.*)</body>", done.stdout, re.DOTALL)[1]
        phone, desktop = json.loads(html.unescape(body))
        self.assertEqual((phone["columns"], desktop["columns"]), (1, 3))
        for seen in phone, desktop:
            self.assertEqual((seen["faults"], seen["overflow"], seen["scripts"]), ([], 0, 0))
            self.assertGreater(seen["narrowest"], 320)
            self.assertIn(AWKWARD[0], seen["text"])


if __name__ == "__main__":
    unittest.main()
