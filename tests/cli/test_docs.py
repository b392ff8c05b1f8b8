"""The manual is true: its commands run, its C compiles, and its links lead somewhere.

docs/architecture.md states the conventions that the pages follow.
"""
import os
import re
import shutil
import subprocess
import textwrap
import unittest
from collections import namedtuple

from support import BUILD, PATIENCE, PROGRAM, ROOT, ProgramTest

MANUAL = sorted((ROOT / "docs").glob("*.md"))
PAGES = [ROOT / "README.md", *MANUAL, *sorted((ROOT / "examples").glob("*/README.md"))]

Block = namedtuple("Block", "language text mark argument")
BLOCK = re.compile(r"""
    \n\n (?: <!--[ ] (?P<mark> not[ ]run | needs | file ) :[ ] (?P<argument> .+? ) [ ]--> \n+ )?
    (?: ```(?P<language> \w* ) \n (?P<fenced> (?s:.*?) \n ) ```
      | (?P<indented> [ ]{4} .+ (?: \n+ [ ]{4} .+ )* ) )""", re.VERBOSE)

ENVIRONMENT = {**os.environ, "PATH": f"{PROGRAM.parent}:{os.environ['PATH']}",
               "PKG_CONFIG_PATH": str(BUILD / "meson-uninstalled"), "LD_LIBRARY_PATH": str(BUILD)}
PREAMBLE = "set -euxo pipefail\n"
if os.environ.get("LSS_SANITIZE", "none") != "none":
    # A program that links a sanitized library must be sanitized too.
    PREAMBLE += 'cc() { command cc -fsanitize="$LSS_SANITIZE" "$@"; }\n'


def blocks(markdown):
    return [Block(found["language"] if found["fenced"] else "sh",
                  found["fenced"] or textwrap.dedent(found["indented"]) + "\n",
                  found["mark"], found["argument"]) for found in BLOCK.finditer(markdown)]


def runs(block):
    if block.mark == "needs":
        return shutil.which(block.argument) is not None
    return block.language == "sh" and block.mark is None


def prose(page):
    return re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))


def anchors(page):
    headings = re.findall(r"^#+ (.+)", BLOCK.sub("", page.read_text(encoding="utf-8")), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Examples(ProgramTest):
    """Has a test for each page."""

    def succeed(self, command, folder, stdin=""):
        done = subprocess.run(command, cwd=folder, env=ENVIRONMENT, input=stdin, encoding="utf-8",
                              capture_output=True, timeout=PATIENCE)
        self.assertEqual(done.returncode, 0, done.stderr[-2000:])

    def follow(self, page):
        shutil.copytree(ROOT / "examples", self.folder / "examples")
        (self.folder / "build").mkdir()
        folder = self.folder if page in MANUAL else self.folder / page.parent.relative_to(ROOT)
        found = blocks(page.read_text(encoding="utf-8"))
        for block in found:
            if block.mark == "file":
                (folder / block.argument).write_text(block.text, encoding="utf-8")
            if block.language == "c":
                self.succeed(["cc", "-std=c11", "-Wall", "-Wextra", "-Werror", "-fsyntax-only",
                              "-I", ROOT / "include", "-x", "c", "-"], folder, block.text)
        script = PREAMBLE + "".join(block.text for block in found if runs(block))
        self.succeed(["bash", "-c", script], folder)


for each in PAGES:
    name = re.sub(r"\W", "_", str(each.relative_to(ROOT).with_suffix("")))
    setattr(Examples, f"test_{name}", lambda self, page=each: self.follow(page))


class Pages(unittest.TestCase):
    def test_blocks_are_told_apart(self):
        page = ("Text\n\n    a \\\n        b\n\n    c\n\n<!-- not run: slow -->\n\n    d\n\n"
                "<!-- file: e.c -->\n```c\nint e;\n\n    int f;\n```\n\n1. List\n   item\n")
        self.assertEqual(blocks(page), [("sh", "a \\\n    b\n\nc\n", None, None),
                                        ("sh", "d\n", "not run", "slow"),
                                        ("c", "int e;\n\n    int f;\n", "file", "e.c")])
        self.assertEqual([runs(block) for block in blocks(page)], [True, False, False])

    def test_links_lead_to_files_and_headings(self):
        for page in PAGES:
            for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
                with self.subTest(page=page.name, link=f"{path}#{anchor}"):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target))

    def test_the_source_files_that_are_named_exist(self):
        folders = "api|benchmarks|cli|core|examples|families|include|optimizers|scripts|terms|tests"
        for page in PAGES:
            text = page.read_text(encoding="utf-8")
            for path in re.findall(rf"`((?:{folders}|\.ci)/[a-z_0-9/.-]*)[` ]", text):
                with self.subTest(page=page.name, path=path):
                    self.assertTrue((ROOT / path).exists())

    def test_the_readme_lists_every_page(self):
        for page in MANUAL:
            self.assertIn(f"](docs/{page.name}) |", prose(ROOT / "README.md"))


if __name__ == "__main__":
    unittest.main()
