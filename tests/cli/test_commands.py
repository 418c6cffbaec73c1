"""The subcommands, bad input, and projects."""
import json
import os
import re
import resource
import shutil
import signal

import numpy as np
import pytest

from programs import EXAMPLE, ROOT, cli, events, info, rows, shared, tones, write_project, write_sound

PROFILES = ["voice", "tabla", "karnatic", "whistle", "flute", "violin", "didjeridu", "onsets", "beats"]


def test_pitch_writes_time_hz_and_confidence(tmp_path):
    cli("pitch", write_sound(tmp_path / "a.wav"), "-o", tmp_path / "p.csv")
    track = {round(float(row["time"]), 2): float(row["hz"]) for row in rows(tmp_path / "p.csv")}
    assert (tmp_path / "p.csv").read_text().startswith("time,hz,confidence\n")
    assert track[0.75] == pytest.approx(220, rel=0.005) and track[0.2] == 0
    cli("transcribe", tmp_path / "p.csv", "--as", "voice", "-o", tmp_path / "n.csv")
    assert [row["label"][:3].strip() for row in rows(tmp_path / "n.csv")] == ["A3", "C♯4", "E4", "B3"]


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize("samples", [np.zeros(3 * 44100), tones([(0, 0.01, 440)], 0.01)], ids=["silence", "10 ms"])
def test_nothing_to_hear_gives_empty_tiers(tmp_path, profile, samples):
    cli("transcribe", write_sound(tmp_path / "a.wav", samples), "--as", profile, "-o", tmp_path / "a.melograph")
    tiers = info(tmp_path / "a.melograph")["tiers"]
    assert tiers and all(tier["events"] == 0 for tier in tiers)


@pytest.mark.parametrize("profile", PROFILES)
def test_results_do_not_depend_on_threads(tmp_path, profile):
    path = write_sound(tmp_path / "a.wav", np.tile(tones(), 6) + np.random.default_rng(1).normal(0, 0.003, 24 * 44100))
    for threads in "13":
        cli("transcribe", path, "--as", profile, "-o", tmp_path / f"{threads}.melograph", env={**os.environ, "MELOGRAPH_THREADS": threads})
    assert (tmp_path / "1.melograph").read_bytes() == (tmp_path / "3.melograph").read_bytes()


@pytest.mark.parametrize("name, content, cause", [
    ("missing.wav", None, "No such file"), ("empty.wav", b"", "empty"), ("text.wav", b"hello" * 99, "not a recording"),
    ("cut.melograph", b'{"format": "melograph", "ver', "line 1"), ("other.melograph", b"[1]", "not a Melograph project"),
    ("new.melograph", b'{"format": "melograph", "version": 99}', "newer"),
    ("odd.melograph", b'{"format": "melograph", "version": 1, "tiers": [{"id": 1, "kind": "notes", "events": [{"id": 2, "start_us": 5, "end_us": 1}]}]}', "end_us")])
def test_bad_input_is_named_and_the_output_untouched(tmp_path, name, content, cause):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    (tmp_path / "out.csv").write_text("old")
    message = cli("transcribe", tmp_path / name, "--as", "voice", "-o", tmp_path / "out.csv", status=1).stderr
    assert name in message and cause in message
    assert (tmp_path / "out.csv").read_text() == "old"


@pytest.mark.parametrize("words", [[], ["dance"], ["info"], ["pitch", EXAMPLE], ["transcribe", EXAMPLE, "-o", "a.csv"], ["transcribe", EXAMPLE, "--as", "kazoo", "-o", "a.csv"],
                                   ["pitch", EXAMPLE, "-o", "a.csv", "--loud"], ["pitch", EXAMPLE, "-o", "a.csv", "--from", "2", "--to", "1"], ["pitch", EXAMPLE, "-o", "a.what"]])
def test_wrong_usage_exits_with_2(tmp_path, words):
    assert cli(*words, status=2, cwd=tmp_path).stderr and not list(tmp_path.iterdir())


def test_a_folder_that_cannot_be_written_is_named(tmp_path):
    assert "nowhere" in cli("pitch", EXAMPLE, "-o", tmp_path / "nowhere/a.csv", status=1).stderr


def test_the_recording_is_never_written_over(tmp_path):
    path = write_sound(tmp_path / "a.wav")
    before = path.read_bytes()
    cli("transcribe", path, "--as", "voice", "-o", tmp_path / "a.melograph")
    cli("transcribe", path, "--as", "voice", "-o", path, "--force", status=1)
    cli("render", tmp_path / "a.melograph", "-o", path, "--force", status=1)
    assert path.read_bytes() == before


def test_a_full_disk_leaves_the_old_file_whole(tmp_path):
    def fill_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

    path, project = write_sound(tmp_path / "a.wav"), write_project(tmp_path / "a.melograph", {})
    before = project.read_bytes()
    assert "a.melograph" in cli("transcribe", path, "--as", "voice", "-o", project, status=1, preexec_fn=fill_disk).stderr
    assert project.read_bytes() == before and len(list(tmp_path.iterdir())) == 2


def test_hand_work_is_replaced_only_by_force_and_kept_by_transcribing_again(tmp_path):
    path = write_sound(tmp_path / "a.wav")
    project = write_project(tmp_path / "a.melograph", {"notes": ("notes", [{"start": 0.5, "end": 1, "hz": 233, "origin": "hand"}])}, path)
    assert "--force" in cli("transcribe", path, "--as", "voice", "-o", project, status=1).stderr
    cli("transcribe", project, "--as", "voice", "-o", tmp_path / "b.melograph")
    assert [note["origin"] for note in events(tmp_path / "b.melograph", "notes")] == ["hand", "machine", "machine", "machine"]
    cli("transcribe", path, "--as", "voice", "-o", project, "--force")
    assert events(project, "notes")[0]["origin"] == "machine"


def test_a_moved_recording_is_found_and_checked(tmp_path):
    (tmp_path / "audio").mkdir()
    path, project = write_sound(tmp_path / "audio/a.wav"), tmp_path / "a.melograph"
    cli("transcribe", path, "--as", "voice", "-o", project)
    assert json.loads(project.read_text())["recording"]["path"] == "audio/a.wav"
    shutil.move(path, tmp_path / "renamed.wav")
    assert "found beside" in cli("pitch", project, "-o", tmp_path / "p.csv").stderr
    write_sound(tmp_path / "renamed.wav", tones([(1, 2, 300)]))
    assert "cannot be found" in cli("convert", project, "-o", tmp_path / "n.csv").stderr
    assert len(rows(tmp_path / "n.csv")) == 4


def test_a_restricted_document_is_exported_only_by_force(tmp_path):
    project = write_project(tmp_path / "a.melograph", {"t": ("text", [{"start": 1, "end": 2}])}, metadata={"restricted": True, "access_note": "Elders only"})
    assert "Elders only" in cli("convert", project, "-o", tmp_path / "a.csv", status=1).stderr
    cli("convert", project, "-o", tmp_path / "a.csv", "--force")


def test_a_version_1_project_opens_whole(tmp_path):
    shutil.copy(ROOT / "tests/data/project-v1.melograph", tmp_path / "old.melograph")
    cli("convert", tmp_path / "old.melograph", "-o", tmp_path / "new.melograph")
    old, new = (json.loads((tmp_path / name).read_text()) for name in ("old.melograph", "new.melograph"))
    assert old["version"] == 1 and {key: new[key] for key in old if key != "version"} == {key: old[key] for key in old if key != "version"}


def test_retuning_renames_and_keeps_the_pitch(tmp_path):
    project = write_project(tmp_path / "a.melograph", {"notes": ("notes", [{"start": 0, "end": 1, "hz": 300}])})
    cli("convert", project, "-o", tmp_path / "a.csv", "--tonic", 200, "--scale", "just", "--naming", "sargam")
    assert [(row["label"], float(row["hz"])) for row in rows(tmp_path / "a.csv")] == [("Pa", 300)]


def test_every_scala_file_loads_or_has_its_line_named(tmp_path):
    project, refused = write_project(tmp_path / "a.melograph", {}), {"xxx.scl", "sparschuh-stanhope.scl"}
    for path in shared("formats/scala").glob("*.scl"):
        message = cli("convert", project, "--scale", path, "-o", tmp_path / "a.scl", status=int(path.name in refused)).stderr
        assert bool(re.search(rf"{path.name}: line \d+", message)) == (path.name in refused)


def test_compare_counts_matches_misses_and_confusions(tmp_path):
    first = write_project(tmp_path / "a.melograph", {"bols": ("strokes", [{"start": s, "label": b} for s, b in [(1, "Dha"), (2, "Na"), (3, "Na"), (4, "Ge")]])})
    (tmp_path / "b.txt").write_text("1.02\t1.02\tdha\n2\t2\tTin\n3\t3\tTin\n4.2\t4.2\tGe\n")
    [tier] = json.loads(cli("compare", first, tmp_path / "b.txt").stdout)["tiers"]
    assert (tier["matches"], tier["only_in_a"], tier["only_in_b"], tier["onset_f"]) == (1, 1, 1, 0.75)
    assert tier["confusions"] == [{"a": "Na", "b": "Tin", "count": 2}]
    assert json.loads(cli("compare", first, tmp_path / "b.txt", "--window", 0.3).stdout)["tiers"][0]["matches"] == 2
