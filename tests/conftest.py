"""Runs the C unit tests beside the Python ones, and gives every test a private home."""
import os
import subprocess

import pytest

from desktop import Desktop, Window
from programs import BUILD


class UnitProgram(pytest.File):
    def collect(self):
        program = BUILD / "tests" / self.path.stem
        listed = subprocess.run([program, "-l"], capture_output=True, text=True, check=True).stdout
        for line in listed.splitlines():
            name = line.removeprefix("# ")
            if name.startswith("/"):
                yield UnitTest.from_parent(self, name=name, program=program)


class UnitTest(pytest.Item):
    def __init__(self, *, program, **rest):
        super().__init__(**rest)
        self.program = program

    def runtest(self):
        done = subprocess.run([self.program, "-p", self.name], capture_output=True, text=True, errors="replace", timeout=600)
        if done.returncode:
            pytest.fail("\n".join(line for line in (done.stdout + done.stderr).splitlines() if "GLib-DEBUG" not in line), pytrace=False)
        if "# SKIP" in done.stdout:
            pytest.skip(done.stdout.partition("# SKIP")[2].splitlines()[0])

    def reportinfo(self):
        return self.path, 0, self.name


def pytest_collect_file(parent, file_path):
    if file_path.name.startswith("test-") and file_path.suffix == ".c":
        return UnitProgram.from_parent(parent, path=file_path)


def pytest_unconfigure(config):
    stats = config.pluginmanager.get_plugin("terminalreporter").stats
    passed, failed, errors, skipped = (len(stats.get(kind, [])) for kind in ("passed", "failed", "error", "skipped"))
    skipped += len(stats.get("xfailed", []))
    print(f"{passed} passed, {failed + errors} failed, {skipped} skipped")


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path_factory.mktemp("home")))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    for name in [name for name in os.environ if name.startswith("XDG_") or name == "LANGUAGE"]:
        monkeypatch.delenv(name)


@pytest.fixture(scope="session")
def desktop():
    with Desktop() as screen:
        yield screen


@pytest.fixture
def launch(desktop):
    """launch(FILE…) opens the real window. The test fails if it crashed or GTK complained."""
    windows = []

    def start(*files, **settings):
        windows.append(Window(desktop, *files, **settings))
        return windows[-1]

    yield start
    complaints = [window.end() for window in windows]
    assert not "".join(complaints)
