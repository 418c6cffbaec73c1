import json
import os
from pathlib import Path

from desktop import wait_for
from programs import cli, events
from singing import AKSHARA, FIRST_LINE, IN_MOHANAM, SECOND_LINE, START, letters, sing


def transcribed(tmp_path, svaras):
    cli("transcribe", sing(tmp_path / "a.wav", svaras), "--as", "karnatic", *IN_MOHANAM, "-o", tmp_path / "a.melograph")
    return tmp_path / "a.melograph"


def test_a_new_tonic_renames_in_one_step_of_undo(launch, tmp_path):
    project = transcribed(tmp_path, "R G D G R G D G".split())
    window = launch(project)
    window.keys("alt+Down", "alt+Down", "alt+Right", "Up")
    window.save()
    assert letters(events(project, "svaras")) == "SRPRSRPR"
    window.keys("ctrl+z")
    window.save()
    assert letters(events(project, "svaras")) == "RGDGRGDG"


def test_a_corrected_svara_is_renamed_and_goes_into_the_library(launch, tmp_path):
    project = transcribed(tmp_path, FIRST_LINE)
    window = launch(project)
    window.keys("alt+Right", "alt+Right", "Up", "g")
    window.action("karnatic-add-forms")
    window.save()
    assert [e["label"] for e in events(project, "svaras")[:3]] == ["S", "G3", "G3"]
    library = wait_for(lambda: list(Path(os.environ["HOME"]).rglob("karnatic-gamakas.json")))[0]
    assert [form["svara"] for form in json.loads(library.read_text())["ragas"]["mohanam"]["forms"]] == ["G3"]


def test_typed_notation_is_aligned_and_leads_to_its_svara(launch, tmp_path):
    window = launch(sing(tmp_path / "a.wav", FIRST_LINE + SECOND_LINE, drone=0.008))
    window.keys("alt+g")
    window.type(f"raga: mohanam\n{' '.join(FIRST_LINE)}\n{' '.join(SECOND_LINE)}")
    window.keys("ctrl+Return")
    wait_for(lambda: window.enabled("karnatic-forms"))
    window.save(tmp_path / "a.melograph")
    svaras = events(tmp_path / "a.melograph", "svaras")
    assert letters(svaras) == letters(FIRST_LINE + SECOND_LINE)
    assert abs(svaras[10]["start_us"] / 1e6 - START - 10 * AKSHARA) < 0.1
