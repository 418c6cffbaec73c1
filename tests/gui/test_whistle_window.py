"""Ornaments in the window."""
import pytest
from desktop import wait_for
from irish import *
from programs import cli, events, rows, write_sound


@pytest.fixture
def project(tmp_path):
    sound = write_sound(tmp_path / "tune.wav", play(plain([D, FS, A]) + cut(G) + plain(REEL)), RATE)
    cli("transcribe", sound, "--as", "whistle", "-o", tmp_path / "tune.melograph")
    return tmp_path / "tune.melograph"


def saved_ornaments(window, project):
    window.save()
    return [(event["label"], event["origin"]) for event in events(project, "ornaments")]


def test_one_key_adds_changes_and_removes_an_ornament(launch, project):
    window = launch(project)
    window.keys("alt+Right", "o")
    assert saved_ornaments(window, project) == [("cut", "hand"), ("cut", "machine")]
    assert events(project, "ornaments")[0]["anchor"] == events(project, "notes")[0]["id"]
    window.keys("o", "o")
    assert saved_ornaments(window, project) == [("roll", "hand"), ("cut", "machine")]
    window.keys(*"o" * 7)
    assert saved_ornaments(window, project) == [("cut", "machine")]


def test_a_note_becomes_a_grace_and_a_note_again(launch, project):
    before = [(note["start_us"], note["hz"]) for note in events(project, "notes")]
    window = launch(project)
    window.keys("alt+Right", "shift+o")
    assert saved_ornaments(window, project) == [("strike", "hand"), ("cut", "machine")]
    assert len(events(project, "notes")) == len(before) - 1 and "attack-lead" in events(project, "notes")[0]["detail"]
    window.keys("shift+o")
    assert saved_ornaments(window, project) == [("cut", "machine")]
    assert [(note["start_us"], note["hz"]) for note in events(project, "notes")] == before


def test_the_band_lane_shows_and_the_summary_exports(launch, project, tmp_path):
    window = launch(project)
    window.action("band-energies")
    wait_for(lambda: window.is_on("band-energies"), "the lane")
    window.action("ornament-summary")
    window.action("export-ornament-summary")
    window.choose_file("Export", tmp_path / "summary.csv", saving=True)
    wait_for((tmp_path / "summary.csv").exists, "the summary")
    assert [(row["value"], row["ornament"]) for row in rows(tmp_path / "summary.csv") if row["by"] == "note" and row["count"] != "0"] == [("G4", "cut")]
    window.action("band-energies")
    assert not window.is_on("band-energies")
