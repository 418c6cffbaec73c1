"""The installed program, away from the checkout."""
import os
import re
import subprocess

import pytest

from programs import BUILD, EXAMPLE, ROOT, write_sound

APP = "org.melograph.Melograph"


def run(*command, **rest):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **rest)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def stage(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stage")
    run("meson", "install", "-C", BUILD, "--no-rebuild", "--destdir", folder)
    return folder


@pytest.fixture
def prefix(stage):
    return next(stage.rglob("bin")).parent


def test_it_finds_its_own_data(prefix, tmp_path):
    command = [prefix / "bin/melograph-cli", "transcribe", EXAMPLE, "-o", tmp_path / "a.csv", "--scale", "shruti"]
    for options in (["--as", "tabla", "--tala", "jhaptal"], ["--as", "karnatic", "--raga", "mohanam"]):
        run(*command, *options, cwd=tmp_path)
    (prefix / "share/melograph/models").rename(prefix / "share/melograph/aside")
    without = subprocess.run([*command, "--as", "tabla"], capture_output=True, text=True)
    (prefix / "share/melograph/aside").rename(prefix / "share/melograph/models")
    assert without.returncode == 1 and "share/melograph/models" in without.stderr


def test_the_window_opens(prefix, launch):
    run("glib-compile-schemas", prefix / "share/glib-2.0/schemas")
    launch(EXAMPLE, program=prefix / "bin/melograph").transcribe("tabla")


def test_the_desktop_files_are_valid(prefix):
    assert run("desktop-file-validate", prefix / f"share/applications/{APP}.desktop") == ""
    run("appstreamcli", "validate", "--no-net", prefix / f"share/metainfo/{APP}.metainfo.xml")
    run("update-mime-database", prefix / "share/mime")
    assert "application/x-melograph:*.melograph" in (prefix / "share/mime/globs").read_text()
    assert len(list((prefix / "share/icons").rglob(f"{APP}*.svg"))) == 2


def test_the_manual_page_and_completion_know_every_command(prefix):
    program = prefix / "bin/melograph-cli"

    def complete(*words):
        script = 'source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _melograph_cli "$1"; echo "${COMPREPLY[@]}"'
        return run("bash", "-c", script, "bash", prefix / "share/bash-completion/completions/melograph-cli", program, *words).split()

    assert complete("") == sorted(re.findall(r'^\.BI "([a-z]+) "', (prefix / "share/man/man1/melograph-cli.1").read_text(), re.M))
    assert complete("transcribe", "--as", "v") == ["violin", "voice"]
    assert complete("transcribe", "--method", "p") == ["published"] and complete("transcribe", "--resu") == ["--resume"]


def test_the_example_program_compiles_and_runs(prefix, stage, tmp_path):
    (tmp_path / "example.c").write_text(re.search(r"```c\n(.*?)```", (ROOT / "docs/library.md").read_text(), re.S)[1])
    described = next(stage.rglob("melograph.pc"))
    (tmp_path / "melograph.pc").write_text(described.read_text().replace("prefix=", f"prefix={stage}", 1))
    flags = run("pkg-config", "--cflags", "--libs", "melograph", env={**os.environ, "PKG_CONFIG_PATH": str(tmp_path)}).split()
    sanitized = "libasan" in run("ldd", prefix / "bin/melograph-cli")
    run("cc", "-Wall", "-Werror", *["-fsanitize=address,undefined"] * sanitized, "example.c", *flags, cwd=tmp_path)
    printed = run(tmp_path / "a.out", write_sound(tmp_path / "a.wav"), cwd=tmp_path, env={**os.environ, "LD_LIBRARY_PATH": str(described.parents[1])})
    assert re.findall(r"(\d+) Hz", printed) == ["220", "277", "330", "247"] and (tmp_path / "score.pdf").exists()
