"""Correcting at speed."""
import base64
import json
import subprocess

import numpy as np
import pytest

from desktop import WAVEFORM_Y, wait_for, x_of
from programs import MELODY, events, tones, write_project, write_sound


@pytest.fixture
def project(tmp_path):
    notes = [{"start": start, "end": end, "hz": hz, "confidence": sure, "readings": [{"hz": 2 * hz, "confidence": 0.3}, {"hz": hz / 2, "confidence": 0.1}]}
             for (start, end, hz), sure in zip(MELODY, [0.95, 0.4, 0.9, 0.5])]
    return write_project(tmp_path / "a.melograph", {"notes": ("notes", notes)}, write_sound(tmp_path / "a.wav"))


def labels(project, tier):
    return [event["label"] for event in events(project, tier)]


def test_review_keys(launch, project):
    window = launch(project)
    window.keys("n", "n", "shift+n", "a", "2")
    window.save()
    assert [(note["origin"], note["hz"]) for note in events(project, "notes")] == [("machine", 220), ("hand", 277.18), ("machine", 329.63), ("hand", 246.94 / 2)]


def test_lyrics_gloss_and_translation(launch, project):
    window = launch(project)
    window.keys("y")
    window.type("va-ta _pi\n")
    window.keys("Home", "Escape", "shift+y")
    window.type("wind drink\n")
    window.keys("ctrl+a", "alt+y")
    window.type("A line\n")
    window.save()
    notes = events(project, "notes")
    assert [(e["label"], e["anchor"]) for e in events(project, "lyrics")] == [("va-", notes[0]["id"]), ("ta", notes[1]["id"]), ("pi", notes[3]["id"])]
    assert [(e["label"], e["end_us"]) for e in events(project, "gloss")] == [("wind", notes[1]["end_us"]), ("drink", notes[3]["end_us"])]
    assert labels(project, "translation") == ["A line"]


def test_a_pasted_line_in_any_script_and_replacing(launch, project):
    window = launch(project)
    with subprocess.Popen(["xclip", "-quiet", "-selection", "clipboard"], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=window.env) as clipboard:
        clipboard.stdin.write("வா-தா la la".encode())
        clipboard.stdin.close()
        wait_for(lambda: window.desktop.run("xclip", "-o", "-selection", "clipboard"), "the clipboard")
        window.keys("ctrl+shift+v")
        window.wait_modified()
        clipboard.terminate()
    window.keys("alt+Down", "ctrl+f")
    window.type("LA\t\t\tna\n")
    window.save()
    assert labels(project, "lyrics") == ["வா-", "தா", "na", "na"]


def test_a_box_tracks_again_and_the_note_follows(launch, tmp_path):
    window = launch(write_sound(tmp_path / "a.wav", tones() + 0.6 * tones([(1.2, 1.7, 700)])))
    window.transcribe("voice")
    window.action("all-pitches")
    top, bottom = (183 + 551 * np.log(22050 / hz) / np.log(22050 / 40) for hz in (770, 630))
    window.drag(x_of(1.17), top, x_of(1.73), bottom)
    window.keys("u")
    window.drag(x_of(2.55), WAVEFORM_Y, x_of(3.4), WAVEFORM_Y)
    window.keys("ctrl+Down")
    window.drag(x_of(0.4), WAVEFORM_Y, x_of(1.1), WAVEFORM_Y)
    window.keys("x")
    window.save(tmp_path / "a.melograph")
    assert [note["hz"] for note in events(tmp_path / "a.melograph", "notes")] == pytest.approx([700, 329.63, 123.47], rel=0.02)
    [curve] = [c for c in json.loads((tmp_path / "a.melograph").read_text())["curves"] if c["name"] == "pitch"]
    assert list(np.frombuffer(base64.b64decode(curve["values"]), "<f4").reshape(-1, 3)[round(0.75e6 / curve["hop_us"])]) == [0, 0, 1]


def test_tiers_metre_tuning_and_details(launch, project):
    window = launch(project)
    for start, _, _ in MELODY:
        window.click(x_of(start + 0.04), WAVEFORM_Y)
        window.keys("b")
    window.action("double-beats")
    window.keys("Home", "m")
    window.wait_dialog("Set Metre")
    window.type("2+2+3\n")
    window.wait_main()
    window.keys("ctrl+t")
    window.wait_dialog("Add Tier")
    window.type("gestures\n")
    window.wait_main()
    window.keys("alt+Prior", "ctrl+d")
    window.type("A title")
    for action in ["lock-tier", "measure-scale"]:
        window.action(action)
    window.save()
    saved, beats = json.loads(project.read_text()), events(project, "beats")
    assert [(tier["name"], tier.get("locked")) for tier in saved["tiers"]] == [("notes", None), ("gestures", True), ("beats", None)]
    assert [beat["start_us"] / 1e6 for beat in beats] == pytest.approx([0.5, 0.85, 1.2, 1.55, 1.9, 2.25, 2.6], abs=0.012)
    assert "metre=2+2+3" in beats[0]["detail"] and saved["metadata"]["title"] == "A title"
    assert saved["tuning"]["cents"] == pytest.approx([0, 200, 400, 700], abs=3)


def test_a_tier_that_grows_rows_stays_in_view(launch, tmp_path):
    tiers = {f"tier {i}": ("text", [{"start": 1, "end": 2, "label": "a"}]) for i in range(9)}
    tiers["tier 8"][1].extend({"start": 20 + i / 10, "end": 22, "label": "b"} for i in range(4))
    window = launch(write_project(tmp_path / "a.melograph", tiers), size=(1024, 640))
    window.keys(*["alt+Down"] * 9, "Next", "Next")

    def header_is_whole():
        colours = subprocess.run(["convert", window.screenshot(tmp_path / "a.png"), "-format", "%[pixel:p{80,450}] %[pixel:p{80,520}] %[pixel:p{80,575}]", "info:"],
                                 capture_output=True, text=True, check=True).stdout.split()
        return colours[0] != colours[1] == colours[2]

    wait_for(header_is_whole, "the current tier's four rows")
