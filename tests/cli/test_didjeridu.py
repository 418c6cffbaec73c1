import json
import os

import numpy as np
import pytest
from scipy import signal

from didjeridu_song import PULSES, RATE, STICKS, TOOT, blown, drone, hiss, sticks
from programs import ROOT, cli, info, rows, shared, write_project, write_sound

METHODS = ["default", "published"]


def transcribe(folder, samples, *words, **rest):
    cli("transcribe", write_sound(folder / "song.wav", samples, RATE, subtype="FLOAT"), "--as", "didjeridu", *words, "-o", folder / "song.csv", **rest)
    return rows(folder / "song.csv", "didjeridu"), rows(folder / "song.csv", "clapsticks")


def starts(found):
    return [float(row["start"]) for row in found]


def test_one_run_gives_both_tiers(tmp_path):
    notes, strokes = transcribe(tmp_path, drone() + sticks() + hiss())
    assert starts(notes) == pytest.approx(PULSES, abs=0.03)
    assert {note["label"] for note in notes} == {"drone"}
    assert [float(note["hz"]) for note in notes] == pytest.approx([72] * len(PULSES), rel=0.01)
    assert starts(strokes) == pytest.approx(STICKS, abs=0.002)


def test_published_method_finds_the_pulses(tmp_path):
    notes, _ = transcribe(tmp_path, drone() + hiss(), "--method", "published")
    assert starts(notes)[:len(PULSES)] == pytest.approx(PULSES, abs=0.05)
    assert [float(note["hz"]) for note in notes[:len(PULSES)]] == pytest.approx([72] * len(PULSES), rel=0.02)


@pytest.mark.parametrize("method", METHODS)
def test_neither_level_nor_threads_matter(tmp_path, method):
    song = np.tile(drone() + sticks() + hiss(), 4)
    loud = transcribe(tmp_path, song, "--method", method)
    quiet = transcribe(tmp_path, song / 32, "--method", method, env=os.environ | {"MELOGRAPH_THREADS": "1"})
    assert loud[0] and [starts(tier) for tier in loud] == [starts(tier) for tier in quiet]


def test_a_range_gives_what_the_whole_does(tmp_path):
    whole = transcribe(tmp_path, drone() + sticks() + hiss())
    part = transcribe(tmp_path, drone() + sticks() + hiss(), "--from", 2.2, "--to", 4)
    for all_found, found in zip(whole, part):
        assert [time for time in starts(found) if time > 2.2] == [time for time in starts(all_found) if 2.2 < time <= 4] != []


def test_a_toot_gives_length_and_taper(tmp_path):
    notes, _ = transcribe(tmp_path, drone(toot_hz=216) + hiss())
    [toot] = [note for note in notes if note["label"] == "toot"]
    assert (float(toot["start"]), float(toot["end"])) == pytest.approx(TOOT, abs=0.05)
    detail = dict(pair.split("=") for pair in toot["detail"].split(";"))
    assert float(detail["bore-length"]) == pytest.approx(346 / 4 / 72, abs=0.04)
    assert float(detail["bore-taper"]) == pytest.approx(1, abs=0.11)
    assert not any("bore" in note["detail"] for note in transcribe(tmp_path, drone() + hiss())[0])


def test_a_voice_through_the_pipe_is_a_call_and_one_beside_it_is_not(tmp_path):
    time, blowing = np.arange(7 * RATE) / RATE, drone()
    voice = np.sin(2 * np.pi * 395 * time + 3 * np.sin(2 * np.pi * time)) * (time > 5) * (time < 5.8)
    through, _ = transcribe(tmp_path, blowing + 3 * np.maximum(blowing, 0) * voice + hiss())
    beside, _ = transcribe(tmp_path, blowing + 0.06 * voice + hiss())
    assert starts(note for note in through if note["label"] == "call") == pytest.approx([5], abs=0.08)
    assert {note["label"] for note in beside} == {"drone"}


def test_an_inflection_starts_a_note_with_no_rise_in_level(tmp_path):
    count = 6 * RATE
    dull, bright = blown(70, count, 30, 2.2), blown(70, count, 30, 0.9)
    opened = np.convolve(np.arange(count) >= 3 * RATE, np.ones(400) / 400, "same")
    notes, _ = transcribe(tmp_path, 0.1 * (dull / dull.std() * (1 - opened) + bright / bright.std() * opened) + hiss(6))
    assert starts(notes)[1:] == pytest.approx([3], abs=0.04)
    assert "onset=inflection" in notes[1]["detail"]


@pytest.mark.parametrize("method", METHODS)
def test_the_limit_is_an_option(tmp_path, method):
    assert not any(float(note["hz"]) > 120 for note in transcribe(tmp_path, drone(130) + hiss(), "--method", method)[0])
    notes, _ = transcribe(tmp_path, drone(130) + hiss(), "--method", method, "--highest", 140)
    assert float(notes[2]["hz"]) == pytest.approx(130, rel=0.02)


def test_a_missing_part_leaves_its_tier_empty(tmp_path):
    assert transcribe(tmp_path, drone() + hiss())[1] == []
    notes, strokes = transcribe(tmp_path, sticks() + hiss())
    assert notes == [] and len(strokes) == len(STICKS)


def hum(hz):
    return sum(0.1 / k * np.sin(2 * np.pi * k * hz * np.arange(7 * RATE) / RATE) for k in range(1, 10)) + hiss()


def wind():
    return signal.sosfilt(signal.butter(2, 90, fs=RATE, output="sos"), 500 * hiss()) * (1.2 + np.sin(np.arange(7 * RATE) / RATE * 4))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("samples", [hum(50), hum(60), hum(49.9), wind(), np.zeros(RATE), hiss()[:220]], ids=["50", "60", "49.9", "wind", "silence", "10ms"])
def test_nothing_is_played(tmp_path, samples, method):
    assert transcribe(tmp_path, samples, "--method", method) == ([], [])


@pytest.mark.parametrize("hz", [50, 59.97])
def test_loud_hum_hides_no_pulse(tmp_path, hz):
    notes, _ = transcribe(tmp_path, drone() + 0.4 * hum(hz))
    assert starts(notes) == pytest.approx(PULSES, abs=0.03)


def test_marks_of_version_1_still_decide_the_sticks(tmp_path):
    song = write_sound(tmp_path / "song.wav", drone(toot_hz=190) + sticks() + hiss(), RATE)
    marks = (ROOT / "tests/data/stick-marks-v1.txt").read_text()

    def strokes(detail):
        project = write_project(tmp_path / "song.melograph", {}, song)
        tier = {"id": 1, "name": "clapsticks", "kind": "strokes", "detail": detail, "events": []}
        project.write_text(json.dumps(json.loads(project.read_text()) | {"tiers": [tier]}))
        cli("transcribe", project, "--as", "didjeridu", "-o", tmp_path / "song.csv")
        return starts(rows(tmp_path / "song.csv", "clapsticks"))

    assert strokes(marks) == pytest.approx(STICKS, abs=0.002)
    version, _, rest = marks.split(":", 2)
    assert strokes(f"{version}:0:{rest}") == []


def test_a_drone_at_the_mains_frequency_is_a_drone(tmp_path):
    assert len(transcribe(tmp_path, drone(60) + hiss())[0]) == len(PULSES)


def test_it_sounds_as_a_drone_and_sticks(tmp_path):
    cli("transcribe", write_sound(tmp_path / "a.wav", drone() + sticks() + hiss(), RATE), "--as", "didjeridu", "-o", tmp_path / "a.melograph")
    cli("render", tmp_path / "a.melograph", "-o", tmp_path / "b.wav")
    cli("transcribe", tmp_path / "b.wav", "--as", "didjeridu", "-o", tmp_path / "b.csv")
    assert starts(rows(tmp_path / "b.csv", "clapsticks")) == pytest.approx(STICKS, abs=0.004)
    assert np.median([float(note["hz"]) for note in rows(tmp_path / "b.csv", "didjeridu")]) == pytest.approx(72, rel=0.01)


def test_real_solos_have_under_one_false_stick_a_minute(tmp_path):
    solos = [path for path in shared("recordings/learn/didjeridu").iterdir() if not path.name.startswith("claves")]
    false = 0
    for solo in solos:
        cli("transcribe", solo, "--as", "didjeridu", "-o", tmp_path / "solo.csv")
        assert rows(tmp_path / "solo.csv", "didjeridu")
        false += len(rows(tmp_path / "solo.csv", "clapsticks"))
    assert false < sum(info(solo)["seconds"] for solo in solos) / 60


def test_real_singers_are_neither_part(tmp_path):
    for song in sorted(shared("recordings/learn/pitch").glob("[tk]*.flac")):
        cli("transcribe", song, "--as", "didjeridu", "-o", tmp_path / "song.csv")
        assert rows(tmp_path / "song.csv") == []
