"""Crashes, closing, and other hands on the same project."""
import os
from pathlib import Path

import pytest

from desktop import wait_for
from programs import BUILD, cli, events, write_project, write_sound


@pytest.fixture
def project(tmp_path):
    return write_project(tmp_path / "a.melograph", {"words": ("text", [{"start": 1, "end": 2, "label": "old"}])}, write_sound(tmp_path / "a.wav"))


def recovery_copies():
    return list((Path(os.environ["HOME"]) / ".local/state/melograph/recovery").glob("*.melograph"))


def slow_disk(**settings):
    """The environment for tests/gui/slow-disk.c."""
    return {"LD_PRELOAD": str(BUILD / "tests/libslow-disk.so"), "ASAN_OPTIONS": "detect_leaks=0:verify_asan_link_order=0", **settings}


def relabel(window, text):
    window.keys("Home", "alt+Right", "F2")
    window.type(text + "\n")
    window.wait_modified()


def label(project):
    return events(project, "words")[0]["label"]


def test_a_killed_window_is_recovered(launch, project):
    window = launch(project)
    relabel(window, "new")
    wait_for(lambda: any('"new"' in copy.read_text() for copy in recovery_copies()), "the recovery file")
    window.keys("F2")
    window.type("half ty")
    window.kill()
    assert label(project) == "old"
    window = launch(project)
    window.wait_modified()
    window.save()
    assert label(project) == "new"
    wait_for(lambda: not recovery_copies(), "the recovery file to go")


def test_a_kill_during_a_save_leaves_the_old_project_and_the_work(launch, project, tmp_path):
    before = project.read_bytes()
    window = launch(project, env=slow_disk(MELOGRAPH_STALL_RENAME=str(project)))
    relabel(window, "new")
    wait_for(lambda: any('"new"' in copy.read_text() for copy in recovery_copies()), "the recovery file")
    window.xdotool("key", "ctrl+s")
    wait_for(lambda: any('"new"' in part.read_text() for part in tmp_path.glob(".melograph-*")), "the save to be under way")
    window.kill()
    assert project.read_bytes() == before
    window = launch(project)
    window.wait_modified()
    window.save()
    assert label(project) == "new"


def test_the_file_chooser_opens_without_complaint_on_a_slow_disk(launch, project, tmp_path):
    window = launch(project, env=slow_disk())
    window.action("open")
    window.choose_file("Open", write_sound(tmp_path / "b.wav"))
    window.wait_window("b.wav")
    assert "WARNING" not in window.log.read_text()


def test_work_that_was_never_saved_is_recovered_from_its_recording(launch, tmp_path):
    window = launch(write_sound(tmp_path / "a.wav"))
    window.keys("Return")
    wait_for(recovery_copies, "the recovery file")
    window.kill()
    window = launch(tmp_path / "a.wav")
    window.wait_modified()
    window.save(tmp_path / "b.melograph")
    assert [note["origin"] for note in events(tmp_path / "b.melograph", "notes")] == ["hand"]


def test_closing_asks_and_saves(launch, project):
    window = launch(project)
    relabel(window, "new")
    window.keys("ctrl+q")
    window.wait_dialog("Save Changes")
    window.keys("Escape")
    window.wait_main()
    window.keys("ctrl+w")
    window.wait_dialog("Save Changes")
    window.keys("Return")
    assert window.process.wait(60) == 0 and label(project) == "new" and not recovery_copies()


def test_discarding_leaves_the_project_and_no_recovery_file(launch, project):
    window = launch(project)
    relabel(window, "new")
    wait_for(recovery_copies, "the recovery file")
    window.keys("ctrl+w")
    window.wait_dialog("Save Changes")
    window.keys("alt+d")
    assert window.process.wait(60) == 0 and label(project) == "old" and not recovery_copies()


def test_a_project_open_twice_is_not_overwritten_unasked(launch, project):
    first = launch(project)
    relabel(first, "first")
    second = launch(project)
    relabel(second, "second")
    second.save()
    first.xdotool("windowactivate", "--sync", first.id)
    first.keys("ctrl+s")
    first.wait_dialog("Replace")
    first.keys("Return")
    first.wait_main()
    assert label(project) == "second" and first.title().startswith("•")


def test_a_project_opens_without_its_recording_and_asks_for_it(launch, tmp_path):
    cli("transcribe", write_sound(tmp_path / "a.wav"), "--as", "voice", "-o", tmp_path / "a.melograph")
    (tmp_path / "drive").mkdir()
    (tmp_path / "a.wav").rename(tmp_path / "drive/b.wav")
    window = launch(tmp_path / "a.melograph")
    window.action("locate-recording")
    window.choose_file("Find the Recording", tmp_path / "drive/b.wav")
    window.wait_modified()
    window.wait_main()
    window.save()
    assert '"drive/b.wav"' in (tmp_path / "a.melograph").read_text() and len(events(tmp_path / "a.melograph", "notes")) == 4


def test_a_restricted_document_asks_before_export(launch, tmp_path):
    window = launch(write_project(tmp_path / "a.melograph", {}, metadata={"restricted": True, "access_note": "<b>Ask</b> & wait"}))
    window.action("export-scale")
    window.wait_dialog("Restricted")
    window.keys("Return")
    window.wait_main()
