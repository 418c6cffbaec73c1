"""The violin profile, on a synthesised string. Its accuracy is measured on real recordings."""
import os

import numpy as np
import pytest
from scipy import signal

from bowing import RATE, bowed, slurred, vibrato
from programs import cli, events, rows, write_sound


@pytest.fixture
def hear(tmp_path):
    def transcribe(samples, *options, **rest):
        cli("transcribe", write_sound(tmp_path / "in.wav", samples, RATE, subtype="FLOAT"), "--as", "violin", *options, "-o", tmp_path / "out.csv", **rest)
        return [[{"start": float(row["start"]), "end": float(row["end"]), "hz": float(row["hz"] or 0), "label": row["label"], "confidence": float(row["confidence"]),
                  **dict(pair.split("=") for pair in row["detail"].split(";") if pair)} for row in rows(tmp_path / "out.csv", tier)]
                for tier in ("notes", "ornaments")]
    return transcribe


def pitches(notes):
    return [note["hz"] for note in notes]


def about(hz, cents=6):
    return pytest.approx(hz, rel=cents / 1731)


def test_notes_keep_their_true_pitch_between_the_keys_of_a_piano(hear):
    played = [(0.3, 0.9, 226.5), (1.0, 1.6, 452.9), (1.7, 2.3, 761.0), (2.5, 3.3, 2400.0)]
    notes, ornaments = hear(sum(bowed(*note) for note in played))
    assert pitches(notes) == about([hz for _, _, hz in played])
    assert [note["start"] for note in notes] == pytest.approx([start for start, _, _ in played], abs=0.04)
    assert [note["end"] for note in notes] == pytest.approx([end for _, end, _ in played], abs=0.06)
    assert not ornaments


def test_repeated_notes_stay_apart(hear):
    notes, _ = hear(sum(bowed(0.3 + 0.25 * i, 0.55 + 0.25 * i, 440) for i in range(8)))
    assert [note["start"] for note in notes] == pytest.approx([0.3 + 0.25 * i for i in range(8)], abs=0.04)


def test_a_fast_slurred_run_has_every_note_and_no_slides(hear):
    steps = [0, 200, 400, 500, 700, 900, 1100, 1200, 1100, 900, 700, 500]
    notes, ornaments = hear(bowed(0.3, 0.3 + 0.09 * len(steps), 440, slurred(steps, 0.09)))
    assert pitches(notes) == about([440 * 2 ** (step / 1200) for step in steps], 15)
    assert not ornaments


def test_a_fundamental_25_db_below_the_second_harmonic(hear):
    notes, _ = hear(bowed(0.3, 1.3, 196, weak_db=31) + bowed(1.6, 2.6, 220, weak_db=31))
    assert pitches(notes) == about([196, 220])


@pytest.mark.parametrize("seed", range(6))
def test_vibrato_rate_and_extent_of_any_note(hear, seed):
    random = np.random.default_rng(seed)
    hz, rate_hz, extent, delay = 200 * 8 ** random.random(), random.uniform(4.5, 8), (12, 20, 30, 40, 50, 60)[seed], random.uniform(0.3, 0.8)
    notes, ornaments = hear(bowed(0.3, 2.8, hz, vibrato(rate_hz, extent, delay)))
    assert pitches(notes) == about([hz])
    assert [ornament["label"] for ornament in ornaments] == ["vibrato"]
    assert float(ornaments[0]["rate"]) == pytest.approx(rate_hz, abs=0.2)
    assert float(ornaments[0]["extent"]) == pytest.approx(extent, rel=0.1)
    assert float(ornaments[0]["delay"]) == pytest.approx(delay, abs=0.12)


def check_vibratos(hear, played):
    notes, ornaments = hear(np.concatenate([bowed(0.2, 1.8, hz, vibrato(rate_hz, extent), seconds=2) for hz, rate_hz, extent in played]))
    assert pitches(notes) == about([hz for hz, _, _ in played])
    assert [ornament["label"] for ornament in ornaments] == ["vibrato"] * len(played)
    assert [float(ornament["rate"]) for ornament in ornaments] == pytest.approx([rate_hz for _, rate_hz, _ in played], abs=0.1)
    assert [float(ornament["extent"]) for ornament in ornaments] == pytest.approx([extent for _, _, extent in played], rel=0.1)


@pytest.mark.parametrize("hz", [200, 330, 520, 880, 1400, 2100, 3000])
def test_vibrato_from_slow_and_narrow_to_quick_and_wide(hear, hz):
    check_vibratos(hear, [(hz, rate_hz, extent) for rate_hz in (4, 6, 7.5, 8.5) for extent in (12, 30, 45, 60)])


def test_vibrato_of_thirty_random_notes(hear):
    random = np.random.default_rng(5)
    check_vibratos(hear, [(200 * 10 ** random.random(), random.uniform(4, 8.5), random.uniform(10, 60)) for _ in range(30)])


@pytest.mark.parametrize("low, high", [(293.7, 362.0), (196.0, 294.9), (440.0, 741.0), (329.6, 662.5)])
def test_both_notes_of_a_double_stop_keep_their_pitch(hear, low, high):
    notes, _ = hear(bowed(0.3, 1.6, low) + bowed(0.3, 1.6, high))
    assert sorted(pitches(notes)) == about([low, high], 8)


def test_a_drone_is_one_note_under_its_melody(hear):
    melody = [440, 493.9, 554.4, 659.3, 554.4, 493.9]
    notes, _ = hear(bowed(0.3, 2.7, 293.7) + sum(bowed(0.3 + 0.4 * i, 0.7 + 0.4 * i, hz) for i, hz in enumerate(melody)))
    assert [note["end"] - note["start"] for note in notes if note["hz"] < 300] == pytest.approx([2.4], abs=0.1)
    assert [hz for hz in pitches(notes) if hz > 300] == about(melody, 8)


def test_a_chord_gives_its_strongest_two_for_review(hear):
    notes, _ = hear(bowed(0.3, 1.5, 293.7) + bowed(0.3, 1.5, 493.9) + bowed(0.3, 1.5, 784, gain_db=lambda time: -5))
    assert sorted(pitches(notes)) == about([293.7, 493.9], 8)
    assert all(note["confidence"] < 0.7 for note in notes)


def test_a_trill_is_one_note_with_its_upper_pitch(hear):
    notes, ornaments = hear(bowed(0.3, 1.5, 587.3, slurred([0, 200] * 8, 0.075)))
    assert pitches(notes) == about([587.3], 15)
    assert [(ornament["label"], ornament["hz"]) for ornament in ornaments] == [("trill", about(659.3, 15))]


@pytest.mark.parametrize("cents, direction", [(300, "up"), (-200, "down")])
def test_a_slide_joins_two_notes(hear, cents, direction):
    notes, ornaments = hear(bowed(0.3, 1.9, 440, slurred([0, cents], 0.8, glide=0.2)))
    assert pitches(notes) == about([440, 440 * 2 ** (cents / 1200)], 8)
    assert [(ornament["label"], ornament["direction"]) for ornament in ornaments] == [("slide", direction)]
    assert ornaments[0]["start"] < 1.1 < ornaments[0]["end"]


def test_dynamics_and_hairpins(hear):
    gains = [lambda time: 0, lambda time: -20, lambda time: 14 * time - 16, lambda time: -14 * time]
    notes, _ = hear(sum(bowed(0.3 + 1.6 * i, 1.4 + 1.6 * i, 440, gain_db=gain, seconds=7) for i, gain in enumerate(gains)))
    assert notes[0]["dynamic"] in ("f", "ff") and notes[1]["dynamic"] in ("p", "pp")
    assert [note.get("hairpin") for note in notes] == [None, None, "crescendo", "diminuendo"]


def test_room_ring_and_bow_noise_make_no_notes(hear):
    random = np.random.default_rng(0)
    dry = sum(bowed(0.3 + 0.4 * i, 0.7 + 0.4 * i, hz) for i, hz in enumerate([440, 587.3, 523.3]))
    tail = random.standard_normal(RATE) * np.exp(-6.9 * np.arange(RATE) / RATE / 1.2)
    wet = dry + signal.fftconvolve(dry, 0.6 * tail / np.linalg.norm(tail))[:len(dry)]
    wet[3 * RATE:][:RATE // 2] += signal.lfilter([0.02], [1, -0.7], random.standard_normal(RATE // 2))
    assert pitches(hear(wet)[0]) == about([440, 587.3, 523.3], 8)


@pytest.mark.parametrize("method", ["default", "published"])
def test_silence_and_a_tiny_file_give_no_notes(hear, method):
    assert hear(np.zeros(RATE), "--method", method) == [[], []]
    assert hear(bowed(0, 1, 440)[RATE // 2:][:RATE // 100], "--method", method) == [[], []]


def test_threads_level_and_block_edges_change_nothing(hear):
    samples = bowed(9.2, 11, 392, vibrato(6, 25), seconds=13) + bowed(11.2, 12, 523.3, seconds=13)
    heard = hear(samples, env=os.environ | {"MELOGRAPH_THREADS": "1"})
    assert pitches(heard[0]) == about([392, 523.3])
    assert hear(samples, env=os.environ | {"MELOGRAPH_THREADS": "3"}) == heard
    assert hear(samples / 32) == heard


def test_the_published_method_gives_semitones_double_stops_and_vibrato(hear):
    notes, ornaments = hear(bowed(0.3, 1.3, 445, vibrato(6, 25)) + bowed(1.6, 2.4, 329.6) + bowed(1.6, 2.4, 466.2) + bowed(2.7, 3.5, 246.9), "--method", "published")
    assert pitches(notes) == about([440, 329.63, 466.16, 246.94], 0.1)
    assert [(ornament["label"], float(ornament["rate"])) for ornament in ornaments] == [("vibrato", pytest.approx(6, abs=0.2))]


def test_ornaments_are_anchored_and_descriptors_export(tmp_path):
    sound = write_sound(tmp_path / "in.wav", bowed(0.3, 1.5, 440, vibrato(6, 25)) + bowed(2, 3, 329.6) + bowed(2, 3, 466.2), RATE)
    project = tmp_path / "in.melograph"
    cli("transcribe", sound, "--as", "violin", "-o", project)
    assert [ornament["anchor"] for ornament in events(project, "ornaments")] == [events(project, "notes")[0]["id"]]
    cli("convert", project, "--format", "curves", "-o", tmp_path / "curves.csv")
    table = rows(tmp_path / "curves.csv")

    def median(curve, start, end, column=None):
        return np.median([float(row["value"]) for row in table if row["curve"] == curve and column in (None, row["column"]) and start < float(row["time"]) < end])

    assert median("pitch", 0.5, 1.3, "hz") == about(440)
    assert median("violin-inharmonicity", 2.2, 2.8) > 5 * median("violin-inharmonicity", 0.5, 1.3)
    assert median("violin-stability", 2.2, 2.8) > 0.95 > median("violin-stability", 1.95, 2.01)
    assert median("violin-modulation", 0.5, 1.3) > 0 and median("violin-zero-crossings", 0.5, 1.3) > 0


def test_exporting_curves_that_are_not_there_says_so(tmp_path):
    (tmp_path / "labels.txt").write_text("0\t1\ta\n")
    done = cli("convert", tmp_path / "labels.txt", "--format", "curves", "-o", tmp_path / "out.csv", status=1)
    assert "no curves" in done.stderr and not (tmp_path / "out.csv").exists()


def test_the_other_string_is_not_offered_as_another_reading(tmp_path):
    cli("transcribe", write_sound(tmp_path / "in.wav", bowed(1, 2, 329.6) + bowed(1, 2, 466.2), RATE), "--as", "violin", "-o", tmp_path / "in.melograph")
    notes = events(tmp_path / "in.melograph", "notes")
    assert len(notes) == 2
    assert not [reading for note in notes for reading in note.get("readings", []) if any(reading["hz"] == about(hz, 50) for hz in pitches(notes))]
