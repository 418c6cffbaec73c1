import json
import os
import random
import shutil

import numpy as np
import pytest

from programs import ROOT, cli, rows, shared, write_sound
from singing import AKSHARA, FIRST_LINE, IN_MOHANAM, MOHANAM, RATE, SECOND_LINE, START, TONIC, letters, sing, write_labels

SONG = FIRST_LINE + SECOND_LINE


def transcribe(sound, *words, **rest):
    cli("transcribe", sound, "--as", "karnatic", *words, "-o", sound.with_name("out.csv"), **rest)
    return sound.with_name("out.csv")


def align(sound, text, *words, **rest):
    sound.with_name("song.txt").write_text(text)
    done = cli("align", sound, sound.with_name("song.txt"), *words, "-o", sound.with_name("out.csv"), **rest)
    return sound.with_name("out.csv"), done.stderr


def detail(row):
    return dict(pair.split("=") for pair in row["detail"].split(";"))


def assert_on_time(svaras, count):
    assert [float(row["start"]) for row in svaras] == pytest.approx([START + i * AKSHARA for i in range(count)], abs=0.1)


@pytest.mark.parametrize("legato", [False, True])
def test_svaras_are_found_over_a_drone_with_or_without_syllables(tmp_path, legato):
    svaras = rows(transcribe(sing(tmp_path / "a.wav", SONG, drone=0.008, legato=legato), *IN_MOHANAM, "--from", START, "--to", START + 20 * AKSHARA), "svaras")
    assert letters(svaras) == letters(SONG)
    assert_on_time(svaras, len(SONG))
    assert [(svaras[i]["label"], detail(svaras[i])["octave"]) for i in (1, 5, 15)] == [("R2", "0"), ("S", "1"), ("D2", "-1")]


@pytest.mark.parametrize("tonic", [123.5, 155.6, 207.7])
def test_tonic_and_raga_are_suggested(tmp_path, tonic):
    out = tmp_path / "out.csv"
    done = cli("transcribe", sing(tmp_path / "a.wav", SONG * 2, tonic, drone=0.008), "--as", "karnatic", "-o", out)
    assert float(rows(out, "tonic")[0]["hz"]) == pytest.approx(tonic, rel=0.01)
    assert "likeliest are: Mohanam" in done.stderr


@pytest.mark.parametrize("method", ["default", "published"])
def test_given_segments_are_only_named(tmp_path, method):
    segments = write_labels(tmp_path / "segments.txt", [""] * len(SONG))
    svaras = rows(transcribe(sing(tmp_path / "a.wav", SONG), *IN_MOHANAM, "--segments", segments, "--method", method), "svaras")
    assert letters(svaras) == letters(SONG)
    assert [float(row["start"]) for row in svaras] == pytest.approx([START + i * AKSHARA for i in range(len(SONG))])


def test_the_published_method_finds_syllables_and_aligns(tmp_path):
    sound = sing(tmp_path / "a.wav", SONG)
    starts = np.array([float(row["start"]) for row in rows(transcribe(sound, *IN_MOHANAM, "--method", "published", "--akshara", AKSHARA), "svaras")])
    assert len(starts) <= len(SONG) + 1
    assert sum(np.abs(starts - START - i * AKSHARA).min() < 0.06 for i in range(len(SONG))) >= len(SONG) - 2
    assert_on_time(rows(align(sound, " ".join(SONG), *IN_MOHANAM, "--method", "published")[0], "svaras"), len(SONG))


def test_gamakas_are_measured(tmp_path):
    svaras = ["S", lambda t: 2 + np.sin(2 * np.pi * 6 * t), "G", lambda t: np.minimum(4 + 20 * t, 9), "P"]
    segments = write_labels(tmp_path / "segments.txt", [""] * 5)
    found = rows(transcribe(sing(tmp_path / "a.wav", svaras, legato=True), *IN_MOHANAM, "--segments", segments), "gamakas")
    assert [row["label"] for row in found] == ["kampita", "jaru"]
    assert float(detail(found[0])["rate"]) == pytest.approx(6, abs=0.7)
    assert float(detail(found[0])["width"]) == pytest.approx(190, abs=40)
    assert detail(found[1])["direction"] == "up"


@pytest.mark.parametrize("samples", [np.zeros(3 * RATE), np.full(RATE // 100, 0.1)])
@pytest.mark.parametrize("words", [(), IN_MOHANAM, (*IN_MOHANAM, "--method", "published", "--tala", "adi")])
def test_silence_and_a_moment_give_nothing(tmp_path, samples, words):
    sound = write_sound(tmp_path / "a.wav", samples, RATE)
    assert rows(transcribe(sound, *words)) == []
    out, said = align(sound, "S R G", *words)
    assert rows(out) == [] and "does not fit" in said


def test_threads_change_nothing(tmp_path):
    sound = sing(tmp_path / "a.wav", SONG * 3, drone=0.008)
    one, many = (transcribe(sound, "--tala", "adi", env=os.environ | {"MELOGRAPH_THREADS": count}).read_text() for count in "14")
    assert one == many and "svaras," in one


def test_a_metred_song_gets_a_section_cycles_and_phrases(tmp_path):
    out = transcribe(sing(tmp_path / "a.wav", SONG[:16] * 6), *IN_MOHANAM, "--tala", "aadi")
    assert [row["label"] for row in rows(out, "sections")] == ["song"]
    lengths = [float(row["end"]) - float(row["start"]) for row in rows(out, "cycles")]
    assert len(lengths) >= 4 and lengths == pytest.approx([16 * AKSHARA] * len(lengths), rel=0.03)
    assert "".join(row["label"] for row in rows(out, "phrases")).startswith("srgpdsdpgr")


def test_singing_without_a_pulse_is_alapana(tmp_path):
    chance = random.Random(3)
    svaras = [lambda t, name=name, length=chance.uniform(0.25, 1.1): np.full(int(length * RATE), float(MOHANAM[name])) for name in SONG * 3]
    assert [row["label"] for row in rows(transcribe(sing(tmp_path / "a.wav", svaras, legato=True), *IN_MOHANAM), "sections")] == ["alapana"]


def test_a_repeated_line_is_placed_twice_with_its_syllables(tmp_path):
    sung = FIRST_LINE * 2 + SECOND_LINE
    text = f"Ragam: Mohana\nPallavi\n{' '.join(FIRST_LINE)} ||\nva ra vee - na - mru du pa ni\n\nCharanam\n{' '.join(SECOND_LINE)}\n"
    out, said = align(sing(tmp_path / "a.wav", sung), text, "--tonic", TONIC)
    assert not said and letters(rows(out, "svaras")) == letters(sung)
    assert_on_time(rows(out, "svaras"), len(sung))
    assert [row["label"] for row in rows(out, "sahitya")] == "va ra vee na mru du pa ni".split() * 2
    assert [row["label"] for row in rows(out, "sections")] == ["Pallavi", "Charanam"]


@pytest.mark.parametrize("seed", range(3))
def test_any_melody_is_aligned_with_its_own_notation(tmp_path, seed):
    chance, names, sung = random.Random(seed), list(MOHANAM), ["G"]
    while len(sung) < 24:
        sung.append(chance.choice([name for i, name in enumerate(names) if 0 < abs(i - names.index(sung[-1])) <= 2]))
    out, said = align(sing(tmp_path / "a.wav", sung), " ".join(sung).lower(), *IN_MOHANAM)
    assert not said
    assert_on_time(rows(out, "svaras"), len(sung))


def test_notation_of_another_piece_is_flagged(tmp_path):
    out, said = align(sing(tmp_path / "a.wav", SONG), "P P P D D D S S P P P D D D R R D D P P P P", *IN_MOHANAM)
    assert "song.txt does not fit" in said
    assert all(float(row["confidence"]) < 0.7 for row in rows(out, "svaras"))


@pytest.mark.parametrize("text, words, said", [
    ("S R G P\nG R X S D\n", IN_MOHANAM, "line 2, column 5"),
    ("S. R G. P\n", IN_MOHANAM, "--dialect"),
    ("S R G", ("--raga", "mohanan"), "nearest names are: Mohanam"),
    ("S R G", ("--tala", "waltzing"), "No tala is called"),
])
def test_bad_input_is_explained(tmp_path, text, words, said):
    out, message = align(sing(tmp_path / "a.wav", ["S"]), text, *words, status=2 if words != IN_MOHANAM else 1)
    assert said in message and not out.exists()


def test_a_trained_library_overrules_the_shipped_one(tmp_path):
    """In this school a plain Ri is how Ga is sung."""
    (tmp_path / "school").mkdir()
    sound = sing(tmp_path / "school/a.wav", ["S", "R", "P", "R"] * 3)
    labels = write_labels(tmp_path / "school/a.txt", ["sa", "ga", "pa", "ga"] * 3)
    assert "mohanam" in cli("train", sound.parent, "--as", "karnatic", *IN_MOHANAM, "-o", tmp_path / "school.json").stdout
    for model, named in ((), "SRPR"), (("--model", tmp_path / "school.json"), "SGPG"), (("--model", ROOT / "tests/data/gamakas-v1.json"), "SGPG"):
        assert letters(rows(transcribe(sound, *IN_MOHANAM, "--segments", labels, *model), "svaras")) == named * 3


@pytest.mark.parametrize("change, said", [({"version": 2}, "newer"), ({"ragas": {"mohanam": {"forms": [{}]}}}, "damaged")])
def test_a_library_that_cannot_be_used_is_refused(tmp_path, change, said):
    (tmp_path / "m.json").write_text(json.dumps(json.loads((ROOT / "tests/data/gamakas-v1.json").read_text()) | change))
    done = cli("transcribe", sing(tmp_path / "a.wav", ["S"]), "--as", "karnatic", "--model", tmp_path / "m.json", "-o", tmp_path / "o.csv", status=1)
    assert "m.json" in done.stderr and said in done.stderr


def test_the_user_can_add_a_raga(tmp_path):
    folder = tmp_path / "data/melograph/ragas"
    folder.mkdir(parents=True)
    (folder / "mine.ini").write_text("[ours]\r\nName = Namma Raga\r\narohana=S R3 G3 P D2 S\r\navarohana=S D2 P G3 R3 S\r\n", "utf-16")
    out = transcribe(sing(tmp_path / "a.wav", SONG), "--tonic", TONIC, "--raga", "namma raaga", env=os.environ | {"XDG_DATA_HOME": str(tmp_path / "data")})
    assert detail(rows(out, "tonic")[0])["raga"] == "Namma Raga"


def test_sargam_text_keeps_svaras_lengths_and_syllables(tmp_path):
    (tmp_path / "a.sargam").write_text("raga: mohanam\nS , R G ; D. S'\nsahitya: ga - S #x - ma பா\n")
    cli("convert", tmp_path / "a.sargam", "-o", tmp_path / "b.sargam")
    for name in "ab":
        cli("convert", tmp_path / f"{name}.sargam", "-o", tmp_path / f"{name}.csv")
    assert rows(tmp_path / "a.csv") == rows(tmp_path / "b.csv")
    assert [row["label"] for row in rows(tmp_path / "b.csv", "sahitya")] == ["ga", "S", "#x", "ma", "பா"]
    assert [float(row["start"]) for row in rows(tmp_path / "b.csv", "svaras")] == pytest.approx([0, 0.8, 1.2, 2.4, 2.8])


def test_notation_as_people_typed_it_is_read(tmp_path):
    paths = sorted(shared("recordings/learn/notation").glob("*/*"))
    assert paths
    for path in paths:
        cli("convert", shutil.copy(path, tmp_path / "a.sargam"), "-o", tmp_path / "a.csv")
        assert len(rows(tmp_path / "a.csv", "svaras")) > 60, path
