"""The whole way through the real window, with keys and mouse."""
import subprocess

import pytest

from desktop import LOWEST_TIER_Y, WAVEFORM_Y, wait_for, x_of
from programs import MELODY, events, write_project, write_sound

NOTES = {"notes": ("notes", [{"start": start, "end": end, "hz": hz} for start, end, hz in MELODY])}


def test_open_transcribe_correct_undo_save_reopen_export(launch, tmp_path):
    project = tmp_path / "song.melograph"
    window = launch()
    window.keys("ctrl+o")
    window.choose_file("Open", write_sound(tmp_path / "song.wav"))
    window.wait_window("song.wav")
    window.wait_main()
    window.keys("ctrl+r")
    window.wait_dialog("Transcribe")
    window.keys("Return")
    window.wait_modified()
    window.wait_main()
    window.keys("alt+Right", "Up", "alt+Right", "Delete", "ctrl+z")
    window.drag(x_of(2.15), LOWEST_TIER_Y, x_of(2.25), LOWEST_TIER_Y)
    window.click(x_of(3), LOWEST_TIER_Y)
    window.keys("F2")
    window.type("a cry\n")
    window.save(project)
    notes = events(project, "notes")
    assert [note["origin"] for note in notes] == ["hand", "machine", "hand", "hand"]
    assert notes[0]["hz"] == pytest.approx(233.08, rel=0.005)
    assert notes[2]["start_us"] == pytest.approx(2.0e6, abs=5e4) and notes[3]["label"] == "a cry"
    window.keys("ctrl+q")
    assert window.process.wait(60) == 0

    window = launch(project)
    window.keys("alt+Right", "alt+Right", "Delete")
    window.save()
    window.transcribe("onsets")
    window.action("transcribe-as", "voice")
    window.keys("ctrl+e")
    window.wait_dialog("Export")
    window.keys("Return")
    window.choose_file("^Export$", tmp_path / "score.pdf", saving=True)
    wait_for((tmp_path / "score.pdf").exists, "the score")
    assert "a cry" in subprocess.run(["pdftotext", tmp_path / "score.pdf", "-"], capture_output=True, text=True).stdout
    window.xdotool("windowactivate", "--sync", window.id)
    window.save()
    assert events(project, "notes") == [notes[0], notes[2], notes[3]]


def test_split_merge_edges_add_and_paste(launch, tmp_path):
    project = write_project(tmp_path / "a.melograph", NOTES, write_sound(tmp_path / "a.wav"))
    window = launch(project)
    window.click(x_of(0.7), LOWEST_TIER_Y)
    window.keys("slash")
    window.drag(x_of(0.7) + 1, LOWEST_TIER_Y, x_of(0.8) + 1, LOWEST_TIER_Y)
    window.click(x_of(1.4), LOWEST_TIER_Y)
    window.keys("backslash")
    window.drag(x_of(0.1), WAVEFORM_Y, x_of(0.3), WAVEFORM_Y)
    window.keys("Return", "ctrl+c")
    window.click(x_of(3.5), WAVEFORM_Y)
    window.keys("ctrl+v")
    window.save()
    times = [note[key] / 1e6 for note in events(project, "notes") for key in ("start_us", "end_us")]
    assert times == pytest.approx([0.1, 0.3, 0.5, 0.8, 0.8, 1.0, 1.2, 2.4, 2.6, 3.3, 3.5, 3.7], abs=0.015)


def test_a_bad_file_leaves_the_document_open(launch, tmp_path):
    (tmp_path / "bad.wav").write_text("not sound")
    window = launch(tmp_path / "bad.wav", opens=False)
    window.wait_dialog("Cannot Be Opened")
    window.keys("Return")
    window.wait_main()
    window.keys("ctrl+o")
    window.choose_file("Open", write_sound(tmp_path / "good.wav"))
    window.wait_window("good.wav")


def test_everything_opens_without_complaint(launch, tmp_path):
    window = launch(write_project(tmp_path / "a.melograph", NOTES, write_sound(tmp_path / "a.wav")), size=(1024, 640))
    for action in ["find", "tuning", "details", "compare", "view-options", "tempo-curve", "linear-frequency", "all-pitches", "bottom-pane", "side-pane", "play"]:
        window.action(action)
    window.keys(*["ctrl+plus"] * 26, "f")
    for action, title in [("preferences", "Preferences"), ("shortcuts", "Shortcuts"), ("about", "About")]:
        window.action(action)
        window.wait_dialog(title)
        window.keys("Escape")
        window.wait_main()
    assert "WIDTH=1024\nHEIGHT=640" in window.xdotool("getwindowgeometry", "--shell", window.id)
    window.keys("ctrl+w")
    assert window.process.wait(60) == 0
