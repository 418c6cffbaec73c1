"""Scores on the page: what they say, in each notation and format."""
import os
import re
import struct
import subprocess
import xml.etree.ElementTree as ET

import pytest

import pieces
from programs import cli, write_sound


def text_of(pdf, *words):
    return subprocess.run(["pdftotext", "-layout", *words, pdf, "-"], capture_output=True, text=True, check=True).stdout


def score(piece, folder, *words):
    cli("convert", piece.write(folder / "piece.melograph"), "-o", folder / "score.pdf", *words)
    return text_of(folder / "score.pdf")


def squeezed(text):
    return re.sub(r"\s", "", text)


def test_a_voice_with_no_grid_is_set_in_proportional_time(tmp_path):
    sound = write_sound(tmp_path / "song.wav")
    cli("transcribe", sound, "--as", "voice", "-o", tmp_path / "song.pdf", "--spectrogram", "--paper", "letter")
    text = text_of(tmp_path / "song.pdf")
    assert re.search(r"notes +A3 +C♯4 +E4 +B3", text) and "pitch as measured" in text and "song.wav, 0:00–0:04" in text
    assert "612 x 792" in subprocess.run(["pdfinfo", tmp_path / "song.pdf"], capture_output=True, text=True).stdout
    assert " image " in subprocess.run(["pdfimages", "-list", tmp_path / "song.pdf"], capture_output=True, text=True).stdout


def test_proportional_score_has_every_label_and_credit(tmp_path):
    text = score(pieces.song(), tmp_path, "--notation", "proportional", "--mark-unchecked")
    for expected in ["Song", "Typed example", "For teaching", "Verse", "lu-", "moon", "The moon is rising now", "toot", "trill", "Sung flat in every verse.", "not checked by hand"]:
        assert expected in text


def test_a_drone_is_set_in_hertz_with_no_line_for_its_last_moment(tmp_path):
    piece = pieces.Piece("Drone", 1.0)
    piece.add(piece.tier("didjeridu", "notes"), 0, 3.1, label="drone", hz=71)
    text = score(piece, tmp_path, "--notation", "proportional", "--line-seconds", 4)
    assert text.count("70 Hz") == 1 and "12-TET" not in text and "D2" not in text


def test_a_raga_that_nobody_confirmed_is_printed_as_a_suggestion(tmp_path):
    piece = pieces.karnatic()
    piece.project["detail"] += ";likely-ragas=Mohanam, Bilahari"
    assert "Suggested raga: Mohanam" in score(piece, tmp_path)


def test_bhatkhande_rows_are_matras_with_their_claps(tmp_path):
    text = score(pieces.tabla(2), tmp_path)
    assert "Tintal (4+4+4+4)" in text and "120 beats a minute" in text and "Played on the sur." in text
    assert "DhaDhinDhinDhaDhaDhinDhinDha×2" in squeezed(text)
    assert "DhaGeNa–Dha–TiTeKeNaDhaTiReKiTeDhaGeDhinNa03" in squeezed(text)
    assert text.index("Theka\n") < text.index("0:01.0") < text.index("Kaida") < text.index("0:09.0")
    assert "धा" in score(pieces.tabla(), tmp_path, "--script", "devanagari")


@pytest.mark.parametrize("script, ga", [("latin", "G"), ("tamil", "க"), ("telugu", "గ"), ("kannada", "ಗ"), ("devanagari", "ग")])
def test_sargam_spells_out_lengths_in_each_script(tmp_path, script, ga):
    text = score(pieces.karnatic(), tmp_path, "--script", script)
    assert f"{ga},{ga}," in squeezed(text)
    for expected in ["Raga: Mohanam", "146.8 Hz", "nin-", "kampita", "Unmetred"]:
        assert expected in text


def test_a_range_and_tiers_limit_the_score(tmp_path):
    text = score(pieces.tabla(), tmp_path, "--from", 9, "--to", 12.9, "--tier", "bols")
    assert "DhaDha" in text and "Dhin Dhin" not in re.sub(" +", " ", text) and "DhaGeNa" not in text and "Kaida" not in text


def test_staves_carry_words_footnotes_and_a_key(tmp_path):
    text = score(pieces.song(), tmp_path)
    for expected in ["Verse", "0:01.0", "clapsticks", "didjeridu", "moon", "‘The moon is rising now’", "Sung flat", "vibrato", "toot (overblown)"]:
        assert expected in text


def test_a_translation_stands_under_its_own_system(tmp_path):
    piece = pieces.Piece("Long song")
    notes, translation = piece.tier("notes", "notes"), piece.tier("translation", "text", detail="role=translation")
    for index in range(120):
        piece.add(notes, index / 2, 0.5, hz=pieces.hz(62 + index * 5 % 12), label={0: "first", 119: "last"}.get(index, ""))
    piece.add(translation, 0, 2, label="opening words")
    piece.add(translation, 58, 2, label="closing words")
    piece.beats(range(61), {0: "metre=4/4"})
    text = score(piece, tmp_path)
    second_line = [mark.start() for mark in re.finditer(r"0:\d\d\.\d", text)][1]
    assert text.index("first") < text.index("opening words") < second_line < text.index("last") < text.index("closing words")


def test_without_lilypond_the_staff_says_what_to_install(tmp_path):
    project, bare = pieces.song().write(tmp_path / "song.melograph"), {**os.environ, "PATH": str(tmp_path)}
    said = cli("convert", project, "-o", tmp_path / "song.pdf", status=1, env=bare).stderr
    assert "install" in said and "MusicXML" in said and not (tmp_path / "song.pdf").exists()
    cli("convert", project, "-o", tmp_path / "song.musicxml", env=bare)


def test_each_footnote_is_on_the_page_of_its_event_and_a_long_one_runs_on(tmp_path):
    piece = pieces.tabla(12)
    bols = piece.project["tiers"][0]["events"]
    bols[400] |= {"label": "Kran", "detail": "", "comment": "A rare stroke."}
    bols[-1]["comment"] = " ".join(f"word{i}" for i in range(2000))
    pages = score(piece, tmp_path).split("\f")
    assert ["Kran" in page for page in pages] == ["A rare stroke." in page for page in pages]
    assert "A rare stroke." not in pages[0] and len(re.findall(r"word\d+", "".join(pages))) == 2000


def test_images_have_a_file_for_each_page(tmp_path):
    project = pieces.tabla(5).write(tmp_path / "solo.melograph")
    assert "solo-page2.png" in cli("convert", project, "-o", tmp_path / "solo.png", "--dpi", 72).stderr
    png = (tmp_path / "solo-page2.png").read_bytes()
    assert struct.unpack(">II", png[16:24]) == (595, 842)
    resolution = subprocess.run(["identify", "-regard-warnings", "-units", "PixelsPerInch", "-format", "%x", tmp_path / "solo.png"], capture_output=True, text=True, check=True).stdout
    assert float(resolution) == pytest.approx(72, abs=0.1)
    cli("convert", project, "-o", tmp_path / "solo.svg")
    assert ET.parse(tmp_path / "solo-page2.svg").getroot().get("width").startswith("595.2")


def test_an_empty_document_gives_a_title_page_and_no_staff(tmp_path):
    piece = pieces.Piece("Nothing yet")
    assert "Nothing yet" in score(piece, tmp_path, "--notation", "sargam")
    assert "no notes" in cli("convert", tmp_path / "piece.melograph", "-o", tmp_path / "piece.ly", status=1).stderr
