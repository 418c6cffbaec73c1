import json
import os
import random

import numpy as np
import pytest
import soundfile

from bols import THEKA, played
from programs import EXAMPLE, ROOT, cli, rows, shared, write_sound

KIT = ["--sounds", "Ge=kick,Na=snare,Tun=bell", "--tempo", 200]
KIT_NAMES = {"Ge": "kick", "Na": "snare", "Tun": "bell"}
CLASSIFIERS = ["hmm4", "hmm3", "knn", "knn-context", "bayes", "bayes-context", "kernel", "kernel-context"]


def heard(sound, folder, *options, tier="bols", **rest):
    cli("transcribe", sound, "--as", "tabla", "-o", folder / "heard.csv", *options, **rest)
    return rows(folder / "heard.csv", tier)


def labels(found):
    return [row["label"] for row in found]


def shuffled(seed, count):
    return random.Random(seed).choices(list(KIT_NAMES), k=count)


@pytest.fixture(scope="module")
def kit(tmp_path_factory):
    """A model of three sounds that are no tabla's, its report, and another phrase of them with its names."""
    room, lessons = tmp_path_factory.mktemp("kit"), tmp_path_factory.mktemp("lessons")
    played(lessons / "a.wav", " ".join(shuffled(1, 60)), *KIT, names=KIT_NAMES)
    report = cli("train", lessons, "--as", "tabla", "-o", room / "kit.model").stdout
    return room / "kit.model", report, played(room / "b.wav", " ".join(shuffled(2, 15)), *KIT), [KIT_NAMES[bol] for bol in shuffled(2, 15)]


@pytest.mark.parametrize("tala, theka", [("jhaptal", THEKA), ("rupak", "Tin Tin Na Dhin Na Dhin Na "), ("ektal", "Dhin Dhin DhaGe TiReKiTe Tun Na Kat Taa DhaGe TiReKiTe Dhin Na ")])
def test_a_theka_begun_off_sam_gives_its_tala_and_sam(tmp_path, tala, theka):
    sound = played(tmp_path / "a.wav", " ".join((theka * 4).split()[2:]), "--tempo", 120)
    assert labels(heard(sound, tmp_path, tier="tala")) == [tala]
    beats = rows(tmp_path / "heard.csv", "beats")
    assert "beat=3" in beats[0]["detail"]
    assert np.allclose([float(beat["start"]) for beat in beats], 0.5 + 0.5 * np.arange(len(beats)), atol=0.015)
    assert "duration=1" in rows(tmp_path / "heard.csv", "bols")[3]["detail"]


def test_a_users_own_tala_is_named_and_a_given_one_is_kept(tmp_path):
    folder = tmp_path / "data/melograph/metres"
    folder.mkdir(parents=True)
    theka = "Dha Dha Tin Na Ge Ge Na - Ke "
    (folder / "mine.ini").write_text(f"[nine]\ndivisions=4+5\ntheka={theka}\n")
    sound = played(tmp_path / "a.wav", theka * 4)
    assert labels(heard(sound, tmp_path, tier="tala", env=os.environ | {"XDG_DATA_HOME": str(tmp_path / "data")})) == ["nine"]
    assert labels(heard(sound, tmp_path, "--tala", "Teentaal", tier="tala")) == ["tintal"]
    assert "polo" in cli("transcribe", sound, "--as", "tabla", "--tala", "polo", "-o", tmp_path / "b.csv", status=2).stderr


def test_sixteen_strokes_a_second_are_all_found(tmp_path):
    found = heard(played(tmp_path / "a.wav", "DhaTiReKi TeTaKaNa " * 4, "--tempo", 240), tmp_path)
    assert np.allclose([float(row["start"]) for row in found], 0.25 + np.arange(32) / 16, atol=0.012)


def test_real_thekas_have_a_stroke_for_each_matra_and_few_others(tmp_path):
    for name, tala in (("p1_rupak", "rupak"), ("p2_kervo1", "keherwa")):
        found = heard(shared(f"recordings/learn/tabla-thekas/{name}.flac"), tmp_path)
        assert labels(rows(tmp_path / "heard.csv", "tala")) == [tala]
        assert 0.9 < len(found) / len(rows(tmp_path / "heard.csv", "beats")) < 1.2


@pytest.mark.parametrize("method", ["default", "published"])
def test_silence_and_a_moment_give_empty_tiers(tmp_path, method):
    for samples in (np.zeros(44100), np.random.default_rng(1).uniform(-1, 1, 441)):
        assert heard(write_sound(tmp_path / "a.wav", samples), tmp_path, "--method", method, tier=None) == []


def test_other_music_is_doubtful_and_tabla_is_not(tmp_path):
    other = [float(row["confidence"]) for row in heard(min(shared("recordings/check/onsets").glob("*.flac")), tmp_path)]
    assert other and np.median(other) < 0.4
    assert np.median([float(row["confidence"]) for row in heard(EXAMPLE, tmp_path)]) > 0.7


def test_threads_and_level_change_nothing(tmp_path):
    samples, rate = soundfile.read(EXAMPLE)
    loud, quiet = (write_sound(tmp_path / f"{gain}.wav", np.tile(samples, (2, 1)) * gain, rate, subtype="FLOAT") for gain in (1, 1 / 32))
    assert heard(loud, tmp_path, tier=None, env=os.environ | {"MELOGRAPH_THREADS": "1"}) == heard(quiet, tmp_path, tier=None)


def test_segments_fix_the_strokes(tmp_path):
    sound = played(tmp_path / "a.wav", "Na Ge Na Ge")
    (tmp_path / "s.txt").write_text("0.5\t0.9\t\n1.0\t1.2\t\n")
    assert [(float(r["start"]), float(r["end"]), r["label"]) for r in heard(sound, tmp_path, "--segments", tmp_path / "s.txt")] == [(0.5, 0.9, "Na"), (1.0, 1.2, "Ge")]


def test_training_takes_any_names_and_reports(kit, tmp_path):
    model, report, sound, names = kit
    assert labels(heard(sound, tmp_path, "--model", model)) == names
    assert "100.0% (60/60)" in report and "snare" in report and "family" not in report


@pytest.mark.parametrize("classifier", CLASSIFIERS)
def test_each_published_classifier_learns(kit, tmp_path, classifier):
    model, _, sound, names = kit
    found = labels(heard(sound, tmp_path, "--model", model, "--method", "published", "--classifier", classifier))
    assert len(found) == len(names) and sum(a == b for a, b in zip(found, names)) >= 12


def test_a_model_of_version_1_still_works(kit, tmp_path):
    for method in ("default", "published"):
        assert labels(heard(kit[2], tmp_path, "--model", ROOT / "tests/data/tabla-v1.model", "--method", method)) == kit[3]


@pytest.mark.parametrize("change, message", [({"version": 2}, "newer"), ({"profile": "karnatic"}, "karnatic profile"), ({"format": "x"}, "not a model"),
                                             ({"tables": {"likeness-rows": [1]}}, "damaged"), ({"names": ["a", "b"]}, "damaged")])
def test_a_wrong_model_is_refused(kit, tmp_path, change, message):
    (tmp_path / "bad.model").write_text(json.dumps(json.loads(kit[0].read_text()) | change))
    said = cli("transcribe", kit[2], "--as", "tabla", "--model", tmp_path / "bad.model", "-o", tmp_path / "a.csv", status=1).stderr
    assert message in said and "bad.model" in said


def test_too_little_is_refused_and_bols_are_reported_by_family(tmp_path):
    played(tmp_path / "a.wav", "Na Na Na Ge", names={})
    assert "Too little" in cli("train", tmp_path, "--as", "tabla", "-o", tmp_path / "m.model", status=1).stderr
    assert not (tmp_path / "m.model").exists()
    played(tmp_path / "b.wav", "Ge Na Ge Ge Tun", names={})
    report = cli("train", tmp_path, "--as", "tabla", "-o", tmp_path / "m.model").stdout
    assert "resonant bayan" in report and "“Tun” has too few" in report


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_typed_bols_keep_an_unknown_one_in_its_place(tmp_path, encoding):
    (tmp_path / "a.txt").write_bytes("Tala: Dadra\r\nTEMPO = 60\r\n\r\n| dha धिं naa | dha- Zum tirakiTa # end\r\n".encode(encoding))
    assert "Line 4: “Zum”" in cli("convert", tmp_path / "a.txt", "-o", tmp_path / "a.csv").stderr
    assert [(float(r["start"]), r["label"]) for r in rows(tmp_path / "a.csv", "bols")] == [
        (0, "Dha"), (1, "Dhin"), (2, "Na"), (3, "Dha"), (4, "Zum"), (5, "Ti"), (5.25, "Te"), (5.5, "Ke"), (5.75, "Te")]
    cli("convert", tmp_path / "a.txt", "-o", tmp_path / "b.bols")
    assert (tmp_path / "b.bols").read_text() == "tala: dadra\ntempo: 60\n\nDha Dhin Naa | Dha Zum TiRaKiTa\n"


@pytest.mark.parametrize("text, message", [("tempo: fast\nDha", "fast"), ("tala: polo\nDha", "polo"), ("# nothing", "no bols")])
def test_bad_typed_settings_are_named(tmp_path, text, message):
    (tmp_path / "a.bols").write_text(text)
    assert message in cli("render", tmp_path / "a.bols", "-o", tmp_path / "a.wav", status=1).stderr


def peak_hz(path, start):
    samples, rate = soundfile.read(path)
    return np.abs(np.fft.rfft(samples[round(start * rate):][:rate // 4], rate)).argmax()


def test_bols_sound_as_mapped_notes_files_or_cut_strokes(tmp_path):
    tone = write_sound(tmp_path / "tone.wav", 0.3 * np.sin(2 * np.pi * 1234 * np.arange(9000) / 44100))
    sound = played(tmp_path / "a.wav", "Dha Na Ge", "--tempo", 30, "--sounds", f"dha=69,Na={tone},Ge=none")
    assert [peak_hz(sound, start) for start in (2, 4, 6)] == [440, 1234, 0]
    assert "cowbell" in cli("render", tmp_path / ".typed.bols", "--sounds", "Na=cowbell", "-o", tmp_path / "b.wav", status=2).stderr
    samples, rate = soundfile.read(played(tmp_path / "b.wav", "Na Ge Na Ge", "--tempo", 60))
    higher = write_sound(tmp_path / "higher.wav", samples, 48000)
    cut = played(tmp_path / "c.wav", "Na Ge", "--tempo", 60, "--strokes", higher)
    assert peak_hz(cut, 1) == pytest.approx(peak_hz(tmp_path / "b.wav", 1) * 48000 / rate, abs=2)
    assert soundfile.info(cut).duration < 4
