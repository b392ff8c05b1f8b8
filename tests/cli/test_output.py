"""Files, pipes, terminals and signals."""
import contextlib
import os
import pty
import resource
import signal
import subprocess
import time
import tty
import unittest

from support import PATIENCE, PROGRAM, WAGES, ProgramTest, line_data

LONG_FIT = ["fit", WAGES, "wage ~ la(education, fuse=nominal) + la(region, fuse=nominal)",
            "sigma ~ .", "nu ~ .", "--family", "BCTo", "--grid", "20"]


class OutputTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.fit(self.write("data.csv", line_data()), "y ~ x")

    def start(self, *args, **options):
        process = subprocess.Popen([PROGRAM, *args], cwd=self.folder, **options, preexec_fn=lambda:
                                   signal.signal(signal.SIGINT, signal.SIG_DFL))
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def start_on_terminal(self, *args):
        """Returns the process, and a file from which to read what its terminal receives."""
        master, slave = pty.openpty()
        tty.setraw(slave)
        process = self.start(*args, stdout=slave, stderr=slave, env={**os.environ, "TERM": "xterm"})
        os.close(slave)
        screen = open(master, "rb", buffering=0)
        self.addCleanup(screen.close)
        return process, screen

    @staticmethod
    def read_to_end(screen):
        received = b""
        with contextlib.suppress(OSError):
            while chunk := screen.read(4096):
                received += chunk
        return received

    def shown(self, *args):
        return self.read_to_end(self.start_on_terminal(*args)[1]).decode()

    def assert_no_new_files(self):
        self.assertCountEqual(os.listdir(self.folder), ["data.csv", "model.json"])


class Files(OutputTest):
    def test_a_file_gets_what_standard_output_would(self):
        self.assertEqual(self.lss("coef", "model.json", "-o", "out.csv").stdout, "")
        self.assertEqual(self.read("out.csv"), self.lss("coef", "model.json").stdout)

    def test_an_input_is_never_overwritten_under_any_name(self):
        before = self.read("data.csv"), self.read("model.json")
        (self.folder / "link.csv").symlink_to("data.csv")
        for name in ["data.csv", "./data.csv", "link.csv"]:
            self.assert_fails("fit", "data.csv", "y ~ x", "-o", name, status=2, saying="an input")
        self.assert_fails("predict", "model.json", "data.csv", "-o", "model.json", status=2)
        with open(self.folder / "data.csv") as data:
            process = self.start("fit", "-", "y ~ x", "-o", "data.csv", stdin=data,
                                 stderr=subprocess.DEVNULL)
            self.assertEqual(process.wait(PATIENCE), 2)
        self.assertEqual((self.read("data.csv"), self.read("model.json")), before)

    def test_an_existing_file_survives_a_failed_run(self):
        before = self.read("model.json")
        self.assert_fails("fit", "data.csv", "y ~ absent", "-o", "model.json")
        self.assertEqual(self.read("model.json"), before)
        self.assert_fails("predict", "model.json", "-", "-o", "data.csv", stdin="z\n1\n")
        self.assertEqual(len(self.read("data.csv").splitlines()), 201)
        self.assert_no_new_files()

    def test_a_replaced_file_keeps_its_link_and_permissions(self):
        private = self.folder / self.write("private.csv", "")
        private.chmod(0o600)
        (self.folder / "link.csv").symlink_to(private)
        self.lss("coef", "model.json", "-o", "link.csv")
        self.assertIn("(Intercept)", private.read_text())
        self.assertEqual(private.stat().st_mode & 0o777, 0o600)

    def test_an_impossible_destination_is_refused_before_the_work(self):
        for name in ["absent/model.json", "."]:
            self.assert_fails("fit", "absent.csv", "y ~ x", "-o", name,
                              saying=f"cannot write {name}")

    def test_a_failed_write_is_an_error(self):
        def limit_file_size():
            resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10))
        self.assert_fails("predict", "model.json", "data.csv", "-o", "out.csv",
                          saying="cannot write out.csv", preexec_fn=limit_file_size)
        self.assert_no_new_files()
        for args in [["coef", "model.json"], ["fit", "data.csv", "y ~ x"], ["--help"]]:
            with open(self.folder / "out.txt", "w") as out:
                self.assert_fails(*args, saying="cannot write standard output", stdout=out,
                                  preexec_fn=limit_file_size)


class Signals(OutputTest):
    def test_a_closed_pipe_is_quiet_and_the_model_is_still_saved(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        for args in [["fit", "data.csv", "y ~ g", "-o", "g.json"], ["coef", "g.json"]]:
            self.assertEqual(self.lss(*args, stdout=writer, status=-signal.SIGPIPE).stderr, "")

    def test_an_interrupt_leaves_no_unfinished_file(self):
        process = self.start("predict", "model.json", "-", "-o", "out.csv", stdin=subprocess.PIPE)
        while not list(self.folder.glob("out.csv*")) and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(PATIENCE), -signal.SIGINT)
        self.assert_no_new_files()

    def test_a_long_fit_shows_progress_and_stops_at_an_interrupt(self):
        before = self.read("model.json")
        process, screen = self.start_on_terminal(*LONG_FIT, "-o", "model.json")
        self.assertEqual(screen.read(1), b"\r")
        process.send_signal(signal.SIGINT)
        self.assertTrue(self.read_to_end(screen).endswith(b"\r\033[K"))
        self.assertEqual(process.wait(PATIENCE), -signal.SIGINT)
        self.assertEqual(self.read("model.json"), before)
        self.assert_no_new_files()


class Terminal(OutputTest):
    def test_control_characters_are_spelt_out_on_a_terminal_and_kept_in_a_pipe(self):
        level = "\x1b[2J\x9b1m\x07é"
        data = line_data()
        data["g"] = [level if value == "b" else value for value in data["g"]]
        self.fit(self.write("odd.csv", data), "y ~ factor(g, ref=a)")
        for args in [["summary", "model.json"], ["coef", "model.json"], ["coef", level],
                     ["predict", "model.json", "odd.csv", "--keep", "g"]]:
            with self.subTest(args=args):
                shown = self.shown(*args)
                self.assertIn("é", shown)
                self.assertNotRegex(shown, "[\x00-\x08\x0b-\x1f\x7f-\x9f]")
        self.assertEqual(self.table("predict", "model.json", "odd.csv", "--keep", "g")[1]["g"],
                         level)

    def test_bytes_that_are_not_utf8_are_spelt_out(self):
        self.assertIn("\\x9b", self.shown(b"fit\x9b"))

    def test_a_listing_is_aligned_on_a_terminal(self):
        header, row = self.shown("families", "NO").splitlines()
        self.assertEqual(header.index("parameters"), row.index("mu"))


if __name__ == "__main__":
    unittest.main()
