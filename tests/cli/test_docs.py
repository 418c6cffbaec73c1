"""The commands in the docs work, and their links lead somewhere."""
import os
import re
import shutil
import subprocess

import pytest

from programs import BUILD, EXAMPLE, MELODY, ROOT, cli, write_sound

PAGES = [ROOT / "README.md", ROOT / "DEVELOPERS.md", *sorted((ROOT / "docs").glob("*.md"))]
# These set up, train or measure the project itself.
NOT_RUN = ("./dev", "../shared/score", "tools/", "/usr/bin/python3", "sudo", "OMP_")


def commands(page):
    lines = [line for block in re.findall(r"^```sh\n(.*?)^```", page.read_text(), re.M | re.S) for line in block.replace("\\\n", "").splitlines()]
    return [line for line in lines if not line.startswith(NOT_RUN)]


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.name)
def test_commands_run(page, tmp_path):
    script = "\n".join(commands(page))
    (tmp_path / "archive").mkdir()
    for name in {"song.wav", "archive/a.wav", "archive/b.flac", *re.findall(r"(?<!-o )(?<![\w/-])[\w-]+\.(?:wav|flac)\b", script)}:
        shutil.copy(EXAMPLE, tmp_path / name) if page.stem == "tabla" or "tabla" in name else write_sound(tmp_path / name)
    (tmp_path / "labels.txt").write_text("".join(f"{start}\t{end}\t\n" for start, end, _ in MELODY))
    cli("transcribe", tmp_path / "song.wav", "--as", "voice", "-o", tmp_path / "song.melograph")
    done = subprocess.run(["bash", "-exc", script], cwd=tmp_path, env={**os.environ, "PATH": f"{BUILD / 'app'}:{os.environ['PATH']}"}, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    assert [link for link in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text()) if not (page.parent / link).exists()] == []
