"""lss plot: what a reader takes from each picture is what the model says."""
import datetime
import json
import math
import random
import re
import shlex
import statistics
import unittest

from pictures import AWKWARD, PictureTest, corners, number, panels_in, parse
from support import ROOT, SHARED, line_data, needs_shared, numbers

NORMAL = statistics.NormalDist()


def lasso_data(n=300):
    rng = random.Random(2)
    data = {name: [rng.gauss(0, 1) for _ in range(n)] for name in ("a", "b", "c")}
    data["y"] = [rng.gauss(2 * a - b, math.exp(0.5 * c)) for a, b, c in zip(*data.values())]
    return data


def level_data(effects, rows_each=60):
    rng = random.Random(3)
    levels = list(effects) * rows_each
    return {"g": levels, "y": [rng.gauss(effects[level], 0.3) for level in levels]}


class Effects(PictureTest):
    def test_the_default_is_each_term_with_its_band(self):
        data = line_data()
        slope = self.fit(self.write("d.csv", data), "y ~ x + g", "sigma ~ x")["coefficients"][1]
        panels = self.plot("d.csv")
        self.assertEqual([panel.title for panel in panels], ["mu: x", "mu: g", "sigma: x"])
        self.assertIn("effect on log(sigma)", panels[2].texts)
        self.assertEqual(panels[1].ticks("x"), ["a", "b", "c"])
        panel, centre = panels[0], statistics.mean(data["x"])
        self.assertEqual(panel.ticks("x"), ["0.2", "0.4", "0.6", "0.8"])
        self.assert_on_curve(panel.points(panel.all("line")[0]),
                             lambda x: slope["estimate"] * (x - centre), 0.005)
        for x, y in panel.points(panel.all("band")[0]):
            self.assertAlmostEqual(abs(y - slope["estimate"] * (x - centre)),
                                   1.96 * slope["se"] * abs(x - centre), delta=0.005)
        self.assertTrue(panel.all("rug"))
        self.assertFalse(self.plot()[0].all("rug"))

    def test_terms_are_chosen_by_name_or_parameter(self):
        self.fit(self.write("d.csv", line_data()), "y ~ s(x, k=6) + g", "sigma ~ g")
        for options, titles in [(["--term", "s(x)"], ["mu: s(x, k=6)"]),
                                (["--term", "g"], ["mu: g", "sigma: g"]),
                                (["--term", "sigma.g"], ["sigma: g"]),
                                (["--parameter", "sigma"], ["sigma: g"])]:
            self.assertEqual([p.title.replace(" = ", "=") for p in self.plot(*options)], titles)
        self.assert_fails("plot", "model.json", "--term", "z", status=2, saying="sigma.g")
        self.assert_fails("plot", "model.json", "--parameter", "nu", status=2, saying="mu sigma")

    def test_merged_levels_stand_together_under_one_bar(self):
        data = level_data({"a": 0, "b": 2, "c": 0, "d": 2, "e": 5})
        self.fit(self.write("d.csv", data), "y ~ la(g, fuse=nominal)")
        panel, = self.plot()
        self.assertIn("5 levels in 3 groups", panel.description)
        self.assertEqual(panel.ticks("x"), ["a", "c", "b", "d", "e"])
        bars = [ends for ends in map(corners, panel.all("segment")) if ends[0][0] != ends[1][0]]
        self.assert_close([panel.value("y", bar[0][1]) for bar in bars], [0, 2], 0.1)

    def test_a_surface_has_its_contours_where_the_function_has(self):
        rng = random.Random(4)
        data = {name: [rng.random() for _ in range(400)] for name in "xz"}
        data["y"] = [rng.gauss(x + 3 * z, 0.01) for x, z in zip(data["x"], data["z"])]
        self.fit(self.write("d.csv", data), "y ~ te(x, z, k=4)")
        panel, = self.plot()
        for region in panel.all("contour")[2:-1]:
            lowest = min(x + 3 * z for x, z in panel.points(region)) - statistics.mean(data["y"])
            self.assertAlmostEqual(lowest, panel.shade_range(region.get("fill"))[0], delta=0.02)

    def test_a_map_keeps_shapes_and_shades_regions_by_effect(self):
        effects = {"west": -1.1, "middle": 0.1, "east": 1.1}
        squares = [{"type": "Feature", "properties": {"g": name}, "geometry": {
            "type": "Polygon", "coordinates": [[[1000 * x, 1000 * y] for x, y in
                                                [(i, 0), (i + 1, 0), (i + 1, 1), (i, 1), (i, 0)]]]}}
                   for i, name in enumerate(effects)]
        self.write("map.geojson", json.dumps({"type": "FeatureCollection", "features": squares}))
        self.fit(self.write("d.csv", level_data(effects)), 'y ~ mrf(g, graph="map.geojson")')
        panel, = self.plot()
        self.assertEqual(len(panel.all("region")), 3)
        for region in panel.all("region"):
            low, high = panel.shade_range(region.get("fill"))
            name = region.findtext("title").split(":")[0]
            self.assertTrue(low - 0.1 < effects[name] < high + 0.1)
            x, y = zip(*corners(region))
            self.assertAlmostEqual(max(x) - min(x), max(y) - min(y), delta=0.2)

    def test_dates_are_labelled_as_dates(self):
        data = line_data()
        data["day"] = [datetime.date(2019, 3, 1) + datetime.timedelta(1500 * x) for x in data["x"]]
        self.fit(self.write("d.csv", data), "y ~ s(day)")
        for panel in self.plot("d.csv", "--kind", "effects", "--kind", "centiles"):
            self.assertEqual(panel.ticks("x"), ["2020", "2021", "2022", "2023"])

    def test_ticks_are_round_and_distinct_at_any_scale(self):
        for offset, scale in [(0, 1e-9), (0, 1e12), (1e6, 1), (-5, 1e-3)]:
            data = line_data()
            data["x"] = [offset + scale * x for x in data["x"]]
            self.fit(self.write("d.csv", data), "y ~ x")
            ticks = [number(label) for label in self.plot()[0].ticks("x")]
            self.assertIn([round((tick - offset) / scale, 6) for tick in ticks],
                          [[0.2, 0.4, 0.6, 0.8], [0.5]])


class Searches(PictureTest):
    def fit_lasso(self, *options):
        self.fit(self.write("d.csv", lasso_data()), "y ~ la(a + b + c)", "sigma ~ .", *options)
        return next(row for row in self.table("path", "model.json") if float(row["chosen"]))

    def test_paths_cross_the_choice_at_the_estimates(self):
        chosen, estimates = self.fit_lasso(), self.estimates()
        for panel, parameter in zip(self.plot("--kind", "path"), ["mu", "sigma"], strict=True):
            at = corners(panel.all("vertical")[0])[0][0]
            self.assert_close(panel.value("x", at, log=True) / float(chosen["lambda." + parameter]),
                              1, 0.01)
            crossings = [min(corners(line), key=lambda p: abs(p[0] - at))[1]
                         for line in panel.all("line")]
            self.assert_close(sorted(panel.value("y", y) for y in crossings),
                              sorted(estimates[parameter, name] for name in "abc"), 0.01)
            self.assertLessEqual(set("abc"), set(panel.texts))

    def test_criterion_curves_span_the_search_and_ring_their_minimum(self):
        chosen = self.fit_lasso()
        *curves, surface = self.plot("--kind", "criterion")
        self.assertEqual([p.title for p in curves], ["BIC by λ for mu", "BIC by λ for sigma"])
        for panel in curves:
            points = panel.points(panel.all("line")[0], log_x=True)
            self.assertGreater(len(points), 30)
            self.assertGreater(points[0][0] / points[-1][0], 100)
            ring = panel.value("y", float(panel.all("choice")[0].get("cy")))
            self.assert_close([ring, min(y for _, y in points)],
                              [float(chosen["criterion"])] * 2, 1e-3)
        self.assertIn("--grid", surface.description)
        self.assertFalse(surface.all("contour"))

    @needs_shared
    def test_a_scan_that_starts_below_the_largest_lambda_still_gives_a_whole_curve(self):
        ordinal = "decade sizeclass rooms quality hotwater central tiles bathextra kitchen".split()
        self.fit(SHARED / "data" / "munich-rent-2003.csv",
                 f"rentm ~ la(district, fuse=nominal) + la({' + '.join(ordinal)}, fuse=ordinal)",
                 "sigma ~ .")
        for panel in self.plot("--kind", "criterion")[:2]:
            points = panel.points(panel.all("line")[0], log_x=True)
            self.assertGreater(points[0][0] / points[-1][0], 100)

    def test_boosting_has_its_paths_and_its_criterion_by_step(self):
        self.fit(self.write("d.csv", lasso_data()), "y ~ a + b + c", "--optimizer", "boost")
        last = self.table("path", "model.json")[-1]
        path, criterion = self.plot("--kind", "path", "--kind", "criterion")
        self.assert_close(sorted(path.points(line)[-1][1] for line in path.all("line")),
                          sorted(float(last["mu." + name]) for name in "abc"), 0.01)
        self.assertEqual(len(criterion.all("choice")), 1)

    def test_a_grid_gives_a_surface_with_the_choice(self):
        chosen = self.fit_lasso("--grid", 8)
        surface = self.plot("--kind", "criterion")[-1]
        self.assertGreater(len(surface.all("contour")), 5)
        for axis, knob in [("x", "lambda.mu"), ("y", "lambda.sigma")]:
            at = float(surface.all("choice")[0].get("c" + axis))
            self.assert_close(surface.value(axis, at, log=True) / float(chosen[knob]), 1, 0.02)


class Distributions(PictureTest):
    def test_centile_curves_lie_over_the_rows_of_the_given_level(self):
        data = line_data(300)
        data["y"] = [math.exp(y) for y in data["y"]]
        self.fit(self.write("d.csv", data), "log(y) ~ x + g")
        intercept, slope, b, _, log_sigma = self.estimates().values()
        panel, = self.plot("d.csv", "--kind", "centiles", "--centiles", "5,50", "--given", "g=b")
        self.assertIn("at g = b; 100 rows", panel.description)
        for line, z in zip(panel.all("line"), [NORMAL.inv_cdf(0.05), 0], strict=True):
            self.assert_on_curve(panel.points(line),
                                 lambda x: intercept + b + slope * x + z * math.exp(log_sigma),
                                 0.01)
        rows = [(x, math.log(y)) for y, x, g in zip(*data.values()) if g == "b"]
        dots = [dot for cloud in panel.all("cloud") for dot in panel.points(cloud)]
        self.assertGreater(len(dots), 80)
        for dot in dots:
            self.assertLess(min(math.dist(dot, row) for row in rows), 0.01)

    def test_residual_plots_show_the_residuals(self):
        self.fit(self.write("d.csv", line_data(40)), "y ~ x")
        z = sorted(numbers(self.table("residuals", "model.json", "d.csv"), "z"))
        expected = [NORMAL.inv_cdf((i + 0.5) / 40) for i in range(40)]
        qq, worm, pit = self.plot("d.csv", "--kind", "qq", "--kind", "worm", "--kind", "pit")
        for panel, heights in [(qq, z), (worm, [a - b for a, b in zip(z, expected)])]:
            x, y = zip(*panel.points(panel.all("dots")[0]))
            self.assert_close(x, expected, 0.01)
            self.assert_close(y, heights, 0.01)
        tops = [float(re.search(r"V([\d.]+)", box.get("d"))[1]) for box in pit.all("box")]
        self.assert_close([pit.value("y", top) for top in tops],
                          [sum(int(5 * NORMAL.cdf(v)) == b for v in z) / 8 for b in range(5)], 0.01)

    def test_traces_and_autocorrelations_show_the_draws(self):
        self.fit(self.write("d.csv", line_data(60)), "y ~ x", "--sampler", "mcmc", "--chains", 2)
        rows = self.table("samples", "model.json")
        trace, acf = self.plot("--kind", "trace", "--kind", "acf", "--term", "x")
        self.assertEqual(len(trace.all("line")), 2)
        firsts = [next(row for row in rows if row["chain"] == chain) for chain in "12"]
        self.assert_close([trace.points(line)[0][1] for line in trace.all("line")],
                          numbers(firsts, "mu.x"), 0.005)
        draws = numbers(rows, "mu.x")
        tops = [float(re.search(r"V([\d.]+)", box.get("d"))[1]) for box in acf.all("box")]
        self.assert_close([acf.value("y", top) for top in tops[:2]],
                          [1, statistics.correlation(draws[1:], draws[:-1])], 0.01)

    def test_survival_curves_follow_an_exponential_law(self):
        rng = random.Random(5)
        x = [i % 2 for i in range(2000)]
        times = [rng.expovariate(1 + 2 * value) for value in x]
        self.write("d.csv", {"x": x, "time": [min(t, 2) for t in times],
                             "status": [int(t < 2) for t in times]})
        self.write("new.csv", {"x": [0, 1]})
        for family in ["WEI", "cox"]:
            self.fit("d.csv", "Surv(time, status) ~ x", "--family", family)
            panel, = self.plot("new.csv", "--kind", "survival")
            self.assertEqual(len(panel.all("band")), 2)
            for line, rate in zip(panel.all("line"), [1, 3], strict=True):
                self.assert_on_curve(panel.points(line), lambda t: math.exp(-rate * t), 0.04)
            self.assertEqual(len(self.plot("d.csv", "--kind", "survival")[0].all("line")), 3)


class Usage(PictureTest):
    def test_a_kind_that_does_not_apply_says_why_and_writes_nothing(self):
        self.fit(self.write("d.csv", line_data()), "y ~ 1")
        for kind, reason in {"effects": "no term", "path": "no path", "criterion": "no path",
                             "centiles": "no numeric covariate", "survival": "Surv(", "qq": "DATA",
                             "trace": "--sampler mcmc"}.items():
            self.assert_fails("plot", "model.json", "--kind", kind, "-o", "p.svg", saying=reason)
        self.assertFalse((self.folder / "p.svg").exists())
        self.assert_fails("plot", "model.json", "--kind", "pie", status=2, saying="worm")
        self.assertEqual(self.plot("d.csv")[0].title, "QQ plot")

    def test_names_and_levels_stay_text(self):
        data = level_data({level: i for i, level in enumerate(AWKWARD + ["\x1b[2J", "\uffff"])}, 5)
        self.fit(self.write("d.csv", {"<b>": data["g"], "y": data["y"]}), "y ~ `<b>`")
        panel, = self.plot()
        self.assertIn("<b>", panel.title)
        self.assertLessEqual({*AWKWARD[1:], "\\u001b[2J"}, set(panel.texts))
        self.assertTrue(any(text.startswith("<script>") for text in panel.texts))

    def test_a_group_is_drawn_with_its_own_rows(self):
        self.fit(self.write("d.csv", line_data(300)), "y ~ x", "--by", "g")
        self.assert_fails("plot", "model.json", status=2, saying="--group a")
        panel, = self.plot("d.csv", "--group", "b", "--kind", "qq")
        self.assertIn("100 residuals", panel.description)
        self.write("a.csv", line_data(1))
        self.assert_fails("plot", "model.json", "a.csv", "--group", "b", saying="no row")

    def test_a_million_rows_give_small_files(self):
        self.fit(self.write("d.csv", line_data()), "y ~ s(x)")
        rng = random.Random(6)
        self.write("big.csv", "x,y\n" + "".join(
            f"{i / 1e6},{rng.gauss(1 + 2e-6 * i, 0.5):.3f}\n" for i in range(10**6)))
        kinds = [f"--kind={kind}" for kind in ["effects", "centiles", "qq", "worm", "pit"]]
        svg = self.lss("plot", "model.json", "big.csv", *kinds).stdout
        self.assertIn("1,000,000 residuals", svg)
        self.assertLess(len(svg), 200_000)

    def test_the_picture_in_the_readme_is_the_one_that_the_demo_draws(self):
        script = (ROOT / "scripts" / "demo").read_text().replace("\\\n", " ")
        (self.folder / "build").mkdir()
        (self.folder / "examples").symlink_to(ROOT / "examples")
        for command in re.findall(r"^lss (.*)", script, re.MULTILINE):
            self.lss(*shlex.split(command))
        self.assertIn("(docs/images/wages.svg)", (ROOT / "README.md").read_text()[:1000])
        kept = panels_in(parse((ROOT / "docs" / "images" / "wages.svg").read_text("utf-8")))
        advice = "run scripts/demo, and copy build/wages.svg to docs/images/"
        for old, new in zip(kept, panels_in(parse(self.read("build/wages.svg"))), strict=True):
            self.assertEqual(old.title, new.title, advice)
            before, after = ([point for role in ("line", "dots") for path in panel.all(role)
                              for point in corners(path)] for panel in (old, new))
            for some, others in [(before, after), (after, before)]:
                for point in some[::5]:
                    self.assertLess(min(math.dist(point, other) for other in others), 6, advice)


if __name__ == "__main__":
    unittest.main()
