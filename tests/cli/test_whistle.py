"""The whistle and flute profiles."""
import json
import os
import subprocess

import numpy as np
import pytest
from irish import *
from programs import BUILD, cli, events, rows, shared, write_project, write_sound


@pytest.fixture
def hear(tmp_path):
    def run(sound, *words, profile="whistle"):
        project = tmp_path / "tune.melograph"
        cli("transcribe", write_sound(tmp_path / "tune.wav", sound, RATE), "--as", profile, "-o", project, *words)
        return project
    return run


def pairs(detail):
    return dict(pair.split("=") for pair in detail.split(";") if pair)


def instrument(project):
    return pairs(next(tier for tier in json.loads(project.read_text())["tiers"] if tier["name"] == "notes")["detail"])


def fingerings(project, bell_hz=WHISTLE_D):
    return [round(12 * np.log2(note["hz"] / bell_hz)) for note in events(project, "notes")]


def labels(project):
    return [event["label"] for event in events(project, "ornaments")]


def metres(project):
    return [pairs(beat["detail"])["metre"] for beat in events(project, "beats") if "metre" in beat["detail"]]


@pytest.mark.parametrize("profile, bell_hz, key, transpose, a4", [
    ("whistle", WHISTLE_D, "D", -12, 440), ("whistle", 466.16 * 446 / 440, "Bb", -8, 446), ("whistle", 698.46, "F", -15, 440),
    ("whistle", FLUTE_D, "D", 0, 440), ("flute", FLUTE_D * 432 / 440, "D", 0, 432), ("flute", 311.13, "Eb", -1, 440)])
def test_key_and_tuning_are_found(hear, profile, bell_hz, key, transpose, a4):
    project = hear(play(plain(REEL * 2), bell_hz), profile=profile)
    found = instrument(project)
    assert fingerings(project, bell_hz) == REEL * 2 and labels(project) == []
    assert (found["instrument-key"], int(found["transpose"]), found["key"]) == (key, transpose, "D major")
    assert float(found["a4"]) == pytest.approx(a4, abs=1)


def test_the_users_key_changes_what_is_written_and_not_what_sounded(hear):
    project = hear(play(plain(REEL)), "--key", "C", "--a4", "441")
    assert fingerings(project) == REEL
    assert (instrument(project)["transpose"], float(instrument(project)["a4"])) == ("-10", 441)


@pytest.mark.parametrize("profile, bell_hz", [("whistle", WHISTLE_D), ("flute", FLUTE_D)])
@pytest.mark.parametrize("figure, expected", [
    (cut(G), ["cut"]),
    (plain([G]) + cut(G), ["cut"]),
    (plain([G]) + strike(G), ["strike"]),
    (plain([G]) + cut(G) + strike(G), ["roll", "cut", "strike"]),
    (cut(G) + strike(G), ["short roll", "cut", "strike"]),
    (plain([D]) + cut(D, 7, 0.1) + cut(D, 5, 0.1) + cut(D, 4, 0.15), ["crann", "cut", "cut", "cut"]),
    ([((FS, G), 0.45)], ["slide"]),
])
def test_each_ornament_is_named(hear, profile, bell_hz, figure, expected):
    assert sorted(labels(hear(play(among_quavers(figure), bell_hz), "--metre", "free", profile=profile))) == sorted(expected)


def test_three_notes_in_a_beat_of_a_hornpipe_are_a_triplet(hear):
    swung = plain(REEL, [0.24, 0.14])
    project = hear(play(swung + plain([FS, G, A], [0.127]) + swung[2:]))
    assert [(event["label"], event["anchor"]) for event in events(project, "ornaments")] == [("triplet", events(project, "notes")[32]["id"])]


def test_a_cut_on_the_beat_starts_a_short_roll(hear):
    tune = plain(REEL) + plain([B, G]) + cut(G) + strike(G) + plain([E]) + cut(E) + strike(E) + plain([B]) + plain(REEL)
    lilted = [(fingering, seconds + (0.015 if i % 2 == 0 else -0.015) * (i < 32)) for i, (fingering, seconds) in enumerate(tune)]
    assert [label for label in labels(hear(play(lilted), "--metre", "reel")) if "roll" in label] == ["short roll", "roll"]


def test_a_trill_is_one_ornament(hear):
    assert labels(hear(play(among_quavers(plain([G, A] * 4, [0.06]))))).count("trill") == 1


def test_a_roll_spans_its_parts_and_each_grace_leads_into_its_note(hear):
    project = hear(play(among_quavers(plain([G]) + cut(G) + strike(G))), "--metre", "free")
    notes = {note["id"]: note for note in events(project, "notes")}
    roll, *graces = events(project, "ornaments")
    assert (roll["start_us"], roll["end_us"]) == pytest.approx((1.2e6, 1.65e6), abs=15000)
    assert notes[roll["anchor"]]["start_us"] == roll["start_us"]
    for grace, fingering, seconds in zip(graces, (G + 3, G - 1), (CUT, STRIKE), strict=True):
        assert notes[grace["anchor"]]["start_us"] == grace["end_us"]
        assert float(pairs(notes[grace["anchor"]]["detail"])["attack-lead"]) == pytest.approx(seconds, abs=0.012)
        assert 12 * np.log2(grace["hz"] / WHISTLE_D) == pytest.approx(fingering, abs=0.5)


@pytest.mark.parametrize("seed", range(4))
def test_any_run_of_notes_comes_back_in_order(hear, seed):
    random = np.random.default_rng(seed)
    scale = [D, E, FS, G, A, B, CS, D2, E2, FS2, G2]
    tune = [scale[step] for step in np.cumsum(random.integers(1, 5, 90)) % len(scale)]
    bell_hz = WHISTLE_D * 2 ** random.uniform(-0.2, 0.2)
    project = hear(play(plain(tune, random.uniform(0.12, 0.3, 90)), bell_hz) * random.uniform(0.02, 2))
    notes = events(project, "notes")
    assert fingerings(project, bell_hz) == tune
    assert all(a["start_us"] < a["end_us"] <= b["start_us"] for a, b in zip(notes, notes[1:]))


def test_notes_outside_the_scale_and_range_are_kept_and_flagged(hear):
    project = hear(play(plain(REEL + [3, A, -3] + REEL)), "--key", "D")
    assert fingerings(project) == REEL + [3, A, -3] + REEL
    assert [pairs(note["detail"])["outside"] for note in events(project, "notes") if "outside" in note["detail"]] == ["scale", "range"]


def test_the_other_octave_of_a_fingering_is_one_key_away(hear):
    low, high = events(hear(play(plain([G, G2], [0.4]))), "notes")
    assert any(other["hz"] == pytest.approx(high["hz"], rel=0.02) for other in low["readings"])
    assert any(other["hz"] == pytest.approx(low["hz"], rel=0.02) for other in high["readings"])


def test_the_octave_under_an_overblown_note_makes_no_note(hear):
    assert fingerings(hear(play(plain([D2, FS2, G2, E2], [0.4]), lower_octave=0.15))) == [D2, FS2, G2, E2]


@pytest.mark.parametrize("profile, bell_hz", [("whistle", WHISTLE_D), ("flute", FLUTE_D)])
def test_a_long_note_stays_whole(hear, profile, bell_hz):
    notes = events(hear(play(plain([D2, FS2, G, E], [3.5]), bell_hz), profile=profile), "notes")
    assert [note["end_us"] - note["start_us"] for note in notes] == pytest.approx([3.5e6] * 4, abs=30000)


def test_a_real_overblown_note_is_one_note(tmp_path):
    cli("transcribe", shared("recordings/learn/whistle-notes/86_overblown_01.flac"), "--as", "whistle", "-o", tmp_path / "out.csv")
    assert [round(69 + 12 * np.log2(float(row["hz"]) / 440)) for row in rows(tmp_path / "out.csv", "notes")] == [86]


@pytest.mark.parametrize("method", ["default", "published"])
@pytest.mark.parametrize("sound", [np.zeros(RATE), np.zeros(RATE // 100)], ids=["silence", "10 ms"])
def test_nothing_gives_empty_tiers(hear, sound, method):
    assert events(hear(sound, "--method", method), "notes") == []


def test_breath_noise_makes_no_notes(hear):
    random = np.random.default_rng(3)
    assert events(hear(random.normal(0, 0.1, 3 * RATE) * np.sin(np.arange(3 * RATE) / 2500) ** 2), "notes") == []


def test_a_breath_is_marked_on_the_note_before_it(hear):
    sound = play(plain(REEL[:9]) + [(None, QUAVER)] + plain(REEL[10:]), FLUTE_D)
    gap = slice(round(1.67 * RATE), round(1.79 * RATE))
    sound[gap] += np.convolve(np.random.default_rng(2).normal(0, 0.004, gap.stop - gap.start), np.ones(4), "same")
    project = hear(sound, profile="flute")
    assert [(event["label"], event["anchor"]) for event in events(project, "ornaments")] == [("breath", events(project, "notes")[8]["id"])]


@pytest.mark.parametrize("metre, tune, beat_seconds", [
    ("reel", plain(REEL * 3, [0.145, 0.12]), 0.265), ("hornpipe", plain(REEL * 3, [0.24, 0.14]), 0.38),
    ("jig", plain(JIG * 3, [0.2, 0.14, 0.17]), 0.51), ("slip-jig", plain(JIG[:18] * 5, [0.2, 0.14, 0.17]), 0.51),
    ("polka", plain(REEL[:16] * 4, [0.21]), 0.42)])
def test_the_metre_is_told(hear, metre, tune, beat_seconds):
    project = hear(play(tune))
    times = np.array([beat["start_us"] for beat in events(project, "beats")]) / 1e6
    assert metres(project) == [metre]
    assert times == pytest.approx(0.3 + beat_seconds * np.arange(len(times)), abs=0.02)
    assert times[-1] > sum(seconds for _, seconds in tune) - beat_seconds


def test_a_pause_between_tunes_is_unmetred(hear):
    assert metres(hear(play(plain(JIG * 3, [0.2, 0.14, 0.17]) + [(None, 3)] + plain(REEL * 3, [0.145, 0.12])))) == ["jig", "free", "reel"]


def test_a_slow_air_gets_no_beats_unless_a_metre_is_named(hear):
    air = play(plain(REEL, np.exp(np.random.default_rng(5).normal(-0.6, 0.55, len(REEL)))))
    assert events(hear(air), "beats") == []
    assert metres(hear(air, "--metre", "3/4"))[0] == "3/4"
    assert events(hear(play(plain(REEL * 2)), "--metre", "free"), "beats") == []


def test_an_unknown_metre_is_refused(tmp_path):
    done = cli("transcribe", write_sound(tmp_path / "a.wav"), "--as", "flute", "--metre", "reeel", "-o", tmp_path / "a.csv", status=2)
    assert "reeel" in done.stderr and not (tmp_path / "a.csv").exists()


def test_given_segments_are_only_named(hear, tmp_path):
    (tmp_path / "segments.txt").write_text("0.3\t0.45\t\n0.6\t0.75\t\n")
    project = hear(play(plain(REEL)), "--segments", tmp_path / "segments.txt")
    assert fingerings(project) == [D, A]
    assert [(note["start_us"], note["end_us"]) for note in events(project, "notes")] == [(300000, 450000), (600000, 750000)]


def test_threads_change_nothing(tmp_path):
    sound = write_sound(tmp_path / "a.wav", play(among_quavers(*[cut(G) + strike(G)] * 18)), RATE)
    for threads in "13":
        cli("transcribe", sound, "--as", "whistle", "-o", tmp_path / f"{threads}.csv", env=os.environ | {"MELOGRAPH_THREADS": threads})
    assert rows(tmp_path / "1.csv") == rows(tmp_path / "3.csv")
    assert [row["label"] for row in rows(tmp_path / "1.csv")].count("short roll") == 18


@pytest.mark.parametrize("gain", [1, 0.02])
@pytest.mark.parametrize("before, grace, note, expected", [
    (E, (D2, 0.03), G, ["cut"]),
    (B, (E, 0.03), G, ["strike"]),
    (D, (FS, 0.03), A, []),  # no strike rises within a register
    (A, (D2, 0.03), FS2, ["strike"]),
    (E, (D2, 0.03), FS2, []),  # nor by more than an octave
    (E, (B, 0.08), G, []),  # over 44 ms, it is a note
])
def test_the_published_rules(hear, gain, before, grace, note, expected):
    project = hear(gain * play([(before, 0.3), grace, (note, 0.3)]), "--method", "published", "--key", "D", "--a4", "440")
    assert labels(project) == expected
    found = fingerings(project)
    assert (found[0], found[-1]) == (before, note) and (grace[0] in found) == (grace[1] > 0.044)


def test_the_published_bands_follow_the_instrument(hear):
    assert fingerings(hear(play(plain(REEL), 466.16), "--method", "published"), 466.16) == REEL


def test_the_summary_counts_a_roll_once(hear, tmp_path):
    bar = plain([G]) + cut(G) + strike(G) + plain([B, D2]) + cut(A, 2) + plain([FS, E])
    project = hear(play(bar * 6), "--metre", "free", "--key", "D")
    project.write_text(json.dumps(json.loads(project.read_text()) | {"metadata": {"performers": "=A, B"}}))
    cli("convert", project, "--format", "ornament-summary", "-o", tmp_path / "summary.csv")
    table = rows(tmp_path / "summary.csv")
    assert {(row["by"], row["value"], row["ornament"]): (row["count"], row["notes"]) for row in table if row["count"] != "0"} == {
        ("all", "", "cut"): ("6", "36"), ("all", "", "roll"): ("6", "36"), ("note", "G4", "roll"): ("6", "6"), ("note", "A4", "cut"): ("6", "6")}
    assert table[0]["performers"] == "'=A, B" and table[0]["per_100_notes"] == "16.67"


def test_swung_quavers_are_written_even(hear, tmp_path):
    swung = plain(REEL, [0.24, 0.14])
    cli("convert", hear(play(swung + (cut(D, 4, 0.24) + swung[1:]) * 2)), "--format", "ornament-summary", "-o", tmp_path / "summary.csv")
    cuts = {float(row["value"]): int(row["count"]) for row in rows(tmp_path / "summary.csv") if (row["by"], row["ornament"]) == ("place", "cut")}
    assert cuts == {1: 2, 1.5: 0, 2: 0, 2.5: 0, 3: 0, 3.5: 0, 4: 0, 4.5: 0}


def test_a_summary_needs_ornaments(tmp_path):
    project = write_project(tmp_path / "a.melograph", {"notes": ("notes", [{"start": 0, "end": 1, "hz": 440}])})
    assert "no notes with ornaments" in cli("convert", project, "--format", "ornament-summary", "-o", tmp_path / "a.csv", status=2).stderr


def test_the_targets_on_real_flute_hold():
    done = subprocess.run([shared("score"), "flute", "--cli", BUILD / "app/melograph-cli"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
