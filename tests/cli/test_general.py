"""The profiles for any music: voice, onsets and beats."""
import os
import subprocess

import numpy as np
import pytest

from programs import BUILD, MELODY, ROOT, cli, events, rows, shared, tones, write_sound

RATE = 22050


def transcribe(folder, source, profile, *words, **rest):
    source = write_sound(folder / "in.wav", source, RATE, subtype="FLOAT") if isinstance(source, np.ndarray) else source
    cli("transcribe", source, "--as", profile, *words, "-o", folder / "out.melograph", "--force", **rest)
    return events(folder / "out.melograph", "notes" if profile == "voice" else profile)


def starts(found):
    return np.array([event["start_us"] / 1e6 for event in found])


def assert_notes(found, wanted):
    assert starts(found) == pytest.approx([start for start, _, _ in wanted], abs=0.05)
    assert [note["hz"] for note in found] == pytest.approx([hz for _, _, hz in wanted], rel=0.01)


def random_melody(seed, count):
    random = np.random.default_rng(seed)
    bounds = 0.3 + np.cumsum(random.uniform(0.25, 0.7, count + 1))
    steps = np.cumsum(random.choice([2, 3, 4, 5, 7], count)) % 13
    return [(start, end - random.choice([0, 0.08]), 190 * 2 ** (step / 12)) for start, end, step in zip(bounds, bounds[1:], steps)]


def strokes(times, seconds, levels=(1,)):
    time, samples = np.arange(RATE // 5) / RATE, np.zeros(round((seconds + 1) * RATE))
    stroke = 0.3 * np.sin(2 * np.pi * 110 * time) * np.exp(-time / 0.03) + 0.1 * np.random.default_rng(0).normal(size=len(time)) * np.exp(-time / 0.01)
    for start, level in zip(times, np.resize(levels, len(times))):
        samples[round(start * RATE):][:len(stroke)] += level * stroke
    return samples[:round(seconds * RATE)]


@pytest.mark.parametrize("seed", range(3))
def test_voice_finds_a_melody_at_any_level(tmp_path, seed):
    melody = random_melody(seed, 12)
    found = transcribe(tmp_path, tones(melody, 10, RATE) * 0.03 ** seed, "voice")
    assert_notes(found, melody)
    assert all(one["end_us"] <= other["start_us"] for one, other in zip(found, found[1:]))
    for note in found:
        assert note["readings"] and note["confidence"] + sum(other.get("confidence", 0) for other in note["readings"]) <= 1.001


@pytest.mark.parametrize("seconds", [2, 20])
def test_a_held_note_with_vibrato_is_one_note_and_no_drone(tmp_path, seconds):
    time = np.arange(seconds * RATE) / RATE
    phase = 2 * np.pi * np.cumsum(330 * 2 ** (0.5 * np.sin(2 * np.pi * 5.5 * time) / 12)) / RATE
    assert_notes(transcribe(tmp_path, np.pad(0.2 * sum(np.sin(k * phase) / k for k in range(1, 6)), RATE // 2), "voice"), [(0.5, 0, 330)])


def test_voice_follows_a_singer_over_a_drone(tmp_path):
    melody = [(start + 2, end + 2, hz) for start, end, hz in random_melody(5, 14)]
    mix = tones(melody, 14, RATE) + 0.8 * tones([(0, 14, 71)], 14, RATE)
    assert_notes(transcribe(tmp_path, mix, "voice"), melody)
    assert any(abs(note["hz"] - 71) < 1 for note in transcribe(tmp_path, mix, "voice", "--drone", "no"))


@pytest.mark.parametrize("hop", [0.0029, 0.01, 0.023])
def test_voice_works_from_a_pitch_track(tmp_path, hop):
    melody = random_melody(7, 10)
    track = tmp_path / "track.csv"
    track.write_text("time,hz\n" + "".join(f"{t:.4f},{next((hz for start, end, hz in melody if start <= t < end), 0):.2f}\n" for t in np.arange(0, 8, hop)))
    assert_notes(transcribe(tmp_path, track, "voice"), melody)


def test_segments_keep_their_bounds_and_offer_the_other_pitch(tmp_path):
    (tmp_path / "segments.txt").write_text("0.6\t0.9\t\n1.2\t2.1\t\n3.5\t3.9\t\n")
    steady, mixed, silent = found = transcribe(tmp_path, tones(rate=RATE), "voice", "--segments", tmp_path / "segments.txt")
    assert [(note["start_us"], note["end_us"]) for note in found] == [(600000, 900000), (1200000, 2100000), (3500000, 3900000)]
    assert [steady["hz"], mixed["hz"], mixed["readings"][0]["hz"], silent["hz"]] == pytest.approx([220, 277.18, 329.63, 0], abs=1)
    assert steady["confidence"] > 0.9 > 0.7 > mixed["confidence"] > silent["confidence"]


def test_a_selection_gives_the_same_notes(tmp_path):
    assert_notes(transcribe(tmp_path, tones(rate=RATE), "voice", "--from", 1.1, "--to", 2.5), MELODY[1:3])


@pytest.mark.parametrize("function", ["default", "complex", "hfc"])
def test_onsets_are_found_by_every_function(tmp_path, function):
    times = np.cumsum(np.random.default_rng(1).uniform(0.15, 0.6, 30))
    found = transcribe(tmp_path, strokes(times, 13, (1, 0.5, 0.7)), "onsets", "--function", function)
    assert starts(found) == pytest.approx(times, abs=0.02)


@pytest.mark.parametrize("bpm", [np.linspace(80, 150, 70), np.repeat([120, 88], 35)], ids=["quickening", "sudden"])
def test_beats_follow_the_tempo(tmp_path, bpm):
    beats = np.cumsum(60 / bpm)
    between = strokes((beats[1:] + beats[:-1]) / 2, beats[-1] + 1, (0.15,))
    found = starts(transcribe(tmp_path, strokes(beats, beats[-1] + 1) + between, "beats"))
    assert np.mean(np.abs(found[:, None] - beats).min(0) < 0.03) > 0.94 and abs(len(found) - len(beats)) <= 2


@pytest.mark.parametrize("bpm", [60, 84, 110, 136])
def test_a_lone_even_pulse_is_the_beat(tmp_path, bpm):
    beats = np.arange(1, 20, 60 / bpm)
    assert starts(transcribe(tmp_path, strokes(beats, 21), "beats")) == pytest.approx(beats, abs=0.03)


def test_beats_stop_in_silence_and_keep_to_the_range(tmp_path):
    beats = np.append(np.arange(3, 12, 0.5), np.arange(22, 30, 0.5))
    assert starts(transcribe(tmp_path, strokes(beats, 34), "beats")) == pytest.approx(beats, abs=0.03)
    assert np.median(np.diff(starts(transcribe(tmp_path, strokes(beats, 34), "beats", "--fastest", 80)))) == pytest.approx(1, abs=0.02)


def test_beats_are_doubtful_without_a_pulse(tmp_path):
    free = transcribe(tmp_path, strokes(np.cumsum(np.random.default_rng(3).uniform(0.1, 0.9, 36)), 22), "beats")
    steady = transcribe(tmp_path, strokes(np.arange(1, 20, 0.5), 21), "beats")
    assert np.median([beat["confidence"] for beat in free]) < 0.7 < np.median([beat["confidence"] for beat in steady])


@pytest.mark.parametrize("words", [("voice", "--lowest", 500, "--highest", 400), ("beats", "--slowest", 130, "--fastest", 90)])
def test_crossed_limits_are_refused(tmp_path, words):
    assert "must be below" in cli("transcribe", write_sound(tmp_path / "in.wav"), "--as", *words, "-o", tmp_path / "out.csv", status=2).stderr


@pytest.mark.parametrize("words", [("voice",), ("voice", "--drone", "yes"), ("beats",), ("onsets",), ("onsets", "--function", "complex"), ("onsets", "--function", "hfc")])
@pytest.mark.parametrize("samples", [np.zeros(5 * RATE), 0.5 * np.sin(np.arange(RATE // 100) / 8)], ids=["silence", "10 ms"])
def test_nothing_to_hear_gives_an_empty_tier(tmp_path, words, samples):
    assert transcribe(tmp_path, samples, *words) == []


@pytest.mark.parametrize("profile", ["voice", "onsets", "beats"])
def test_threads_do_not_change_the_result(tmp_path, profile):
    samples = tones(random_melody(2, 40), 24, RATE)
    one, three = (transcribe(tmp_path, samples, profile, env=os.environ | {"MELOGRAPH_THREADS": count}) for count in "13")
    assert one and one == three


def test_pitch_writes_a_confidence_only_where_there_is_a_pitch(tmp_path):
    cli("pitch", write_sound(tmp_path / "in.wav"), "-o", tmp_path / "out.csv")
    track = {round(float(row["time"]), 2): (float(row["hz"]), float(row["confidence"])) for row in rows(tmp_path / "out.csv")}
    assert track[0.2] == (0, 0) and track[0.75] == pytest.approx((220, 1), abs=0.1)


def test_calibration_counts_the_wrong_events(tmp_path):
    write_sound(tmp_path / "song.wav")
    (tmp_path / "song.txt").write_text("".join(f"{start}\t{end}\t{hz * factor}\n" for (start, end, hz), factor in zip(MELODY, (1, 1, 2, 1.1))))
    report = subprocess.run([ROOT / "tools/calibration", tmp_path, "--as", "voice", "--tier", "notes", "--agree", "pitch", "--cli", BUILD / "app/melograph-cli"],
                            capture_output=True, text=True, check=True).stdout
    assert "4 events, 2 wrong, 4 labelled: F 0.500" in report and "another reading mends: 0.500" in report


@pytest.mark.parametrize("task, measure", [("pitch", "frames right"), ("voice", "note F"), ("onsets", "onsets F"), ("onsets", "beats F")])
def test_real_recordings_meet_their_targets(task, measure):
    report = subprocess.run([shared("score"), task, "--cli", BUILD / "app/melograph-cli"], capture_output=True, text=True).stdout
    [line] = [line for line in report.splitlines() if measure in line]
    assert "target" in line and "SHORT" not in line
