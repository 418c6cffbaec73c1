"""MusicXML, LilyPond and ABC, as the real programs read them."""
import os
import re
import shutil
import subprocess
import xml.etree.ElementTree as ET

import pytest

import pieces
from programs import cli, shared

AWKWARD = '"b" \\c #(x) %d <e> &f; $1 ~_*|\n=K:G\\'


def write(folder, extension, *words, text=None):
    path = folder / f"song.{extension}"
    cli("convert", pieces.song(text).write(folder / "song.melograph"), "-o", path, *words)
    return path


def run(*command, folder):
    done = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, text=True, errors="replace", env={**os.environ, "QT_QPA_PLATFORM": "offscreen"}, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def attacks(musicxml):
    """The first part's notes as (step, alter, octave), without graces or the later halves of ties."""
    notes = ET.parse(musicxml).find("part").iter("note")
    return [(n.findtext("pitch/step"), int(float(n.findtext("pitch/alter", "0"))), int(n.findtext("pitch/octave")))
            for n in notes if n.find("pitch") is not None and n.find("grace") is None and n.find("tie[@type='stop']") is None]


@pytest.mark.parametrize("text", [None, AWKWARD])
def test_musicxml_validates(tmp_path, text):
    path = write(tmp_path, "musicxml", "--microtones", "accidentals", "--mark-unchecked", text=text)
    run("xmllint", "--nonet", "--noout", "--schema", shared("formats/musicxml/musicxml-local.xsd"), path, folder=tmp_path)
    root = ET.parse(path).getroot()
    assert root.findtext("work/work-title") == (text or "Song").replace("\n", " ")
    assert root.findtext(".//lyric/text") == (text or "la").replace("\n", " ")
    assert "quarter-sharp" in path.read_text() or "quarter-flat" in path.read_text()


def test_musescore_reads_the_same_notes(tmp_path):
    path = write(tmp_path, "musicxml", "--graces", "notes")
    said = run(shutil.which("mscore3") or "musescore3", "-o", "back.musicxml", path, folder=tmp_path)
    assert not re.search("(?i)error at|corrupt|incomplete", said)
    assert attacks(path)[:6] == [("A", 0, 4), ("D", 0, 5), ("E", 0, 5), ("F", 1, 5), ("E", 0, 5), ("D", 0, 5)]
    assert len(attacks(path)) == 22 and attacks(tmp_path / "back.musicxml") == attacks(path)


@pytest.mark.parametrize("text, words", [(None, ["--graces", "notes", "--microtones", "accidentals", "--mark-unchecked"]), (AWKWARD, ["--microtones", "cents"])])
def test_lilypond_compiles_without_warnings(tmp_path, text, words):
    run_log = run("lilypond", "--loglevel=WARNING", write(tmp_path, "ly", *words, text=text), folder=tmp_path)
    assert run_log == ""
    assert (text or "Song").replace("\n", " ") in run("pdftotext", "song.pdf", "-", folder=tmp_path)


def test_abc_is_what_a_player_would_type(tmp_path):
    path = write(tmp_path, "abc")
    assert run("abcm2ps", "-q", path, "-O", "song.ps", folder=tmp_path) == ""
    for expected in ["K:D", "{f}", "(3:2:3", "[D4A4]", "[M:6/8]", "~G3", "[M:none]", "w: la lu- * na"]:
        assert expected in path.read_text()


def test_text_adds_no_notes_or_fields_to_abc(tmp_path):
    path = write(tmp_path, "abc", text=AWKWARD)
    said = run("abcm2ps", "-q", "--pagewidth", "70cm", path, "-O", "song.ps", folder=tmp_path)
    assert "error" not in said and "Font" not in said
    assert [line for line in path.read_text().splitlines() if line.startswith(("K:G", "=K"))] == []


def test_what_is_left_behind_is_said_once(tmp_path):
    said = cli("convert", pieces.song().write(tmp_path / "song.melograph"), "-o", tmp_path / "song.musicxml").stderr
    assert said.count("not measured times") == 1 and said.count("nominal pulse") == 1
