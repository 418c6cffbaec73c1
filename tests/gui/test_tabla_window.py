import json
import subprocess
import time

import numpy as np

from bols import THEKA, played
from desktop import wait_for
from programs import cli, events
from sound_card import RATE, SoundCard

PAD_ENTRY, FIRST_CELL = (60, 652), (165, 650)


def transcribed(folder, text=THEKA * 3):
    cli("transcribe", played(folder / "a.wav", text), "--as", "tabla", "-o", folder / "a.melograph")
    return folder / "a.melograph"


def test_the_pad_selects_and_retypes_matras_and_corrections_spread(launch, tmp_path):
    project = transcribed(tmp_path)
    before = events(project, "bols")
    window = launch(project)
    window.keys("p", "shift+p")
    window.click(*FIRST_CELL)
    for move in ("Right", "Down"):
        window.keys(move)
        window.click(*PAD_ENTRY)
        window.keys("ctrl+a")
        window.type("Chap\n")
        window.click(FIRST_CELL[0] + 150, FIRST_CELL[1])
    window.save()
    assert [i for i, bol in enumerate(events(project, "bols")) if bol["label"] == "Chap"] == [1, 11]
    window.action("tabla-rhythm")
    window.action("apply-corrections")
    window.wait_modified()
    window.save()
    after = events(project, "bols")
    assert after[21]["label"] == "Chap" and after[21]["origin"] == "machine"
    assert [bol["start_us"] for bol in after] == [bol["start_us"] for bol in before]
    window.keys("ctrl+z")
    window.save()
    assert events(project, "bols")[21]["label"] == before[21]["label"]


def test_a_model_is_trained_and_used(launch, tmp_path):
    project = transcribed(tmp_path, "Na Ge " * 8)
    stored = json.loads(project.read_text())
    for index, bol in enumerate(stored["tiers"][0]["events"][:8]):
        bol.update(origin="hand", label=("nam", "thom")[index % 2])
    project.write_text(json.dumps(stored))
    window = launch(project)
    window.action("train")
    window.wait_dialog("Train a Model")
    window.keys("Return")
    window.choose_file("Save Model", tmp_path / "m.model", saving=True)
    window.wait_dialog("Model Trained")
    window.keys("Return")
    window.wait_modified()
    window.save()
    assert [bol["label"] for bol in events(project, "bols")] == ["nam", "thom"] * 8


def test_typed_bols_are_heard_and_kept(launch, tmp_path):
    project = transcribed(tmp_path)
    with SoundCard() as card:
        window = launch(project, env=card.env)
        window.action("type-bols")
        window.type("Na Zum Na")
        window.keys("ctrl+Return")
        heard = card.wait_for_sound_to_end()
    assert np.abs(np.fft.rfft(heard[:RATE // 4], RATE)).argmax() == 840
    window.save()
    assert "Na Zum Na" in project.read_text()


def test_a_run_of_bols_is_found_in_a_folder_and_played(launch, tmp_path):
    folder = tmp_path / "phrases"
    folder.mkdir()
    (folder / "first.bols").write_text("Na Na Na")
    (folder / "second.bols").write_text("Na Na Tun Tu Na")
    with SoundCard() as card:
        window = launch(transcribed(tmp_path), env=card.env)
        window.action("browse-phrases")
        window.choose_file("Choose a Folder", f"{folder}/")
        window.wait_main()
        time.sleep(1)
        window.type("tun tun")
        time.sleep(1)
        window.keys("Return")
        heard = card.wait_for_sound_to_end()
    assert abs(np.abs(np.fft.rfft(heard[:RATE // 4], RATE)).argmax() - 302) < 5


def test_live_strokes_set_off_their_sounds(launch, tmp_path):
    project = transcribed(tmp_path)
    stored = json.loads(project.read_text())
    stored["tiers"][0]["detail"] = ";".join(f"sound-{bol}={100 if bol == 'Na' else 'none'}" for bol in "Ge Ke Na Tin Tun Te Dha Dhin Dhun".split())
    project.write_text(json.dumps(stored))
    with SoundCard() as card:
        subprocess.run(["pactl", "load-module", "module-null-sink", "sink_name=microphone", "norewinds=1"], env=card.env, check=True, capture_output=True)
        window = launch(project, env=card.env | {"PULSE_SOURCE": "microphone.monitor", "PULSE_SINK": "out"})
        window.action("play-live")
        strokes = played(tmp_path / "live.wav", "Na Ge Na")
        wait_for(lambda: subprocess.run(["paplay", "-d", "microphone", strokes], env=card.env, check=True) and np.any(card.heard()), "a mapped sound")
        heard = card.wait_for_sound_to_end()
        window.action("play-live")
    assert abs(np.abs(np.fft.rfft(heard[heard != 0][:RATE // 4], RATE)).argmax() - 2637) < 15


def test_live_playing_without_a_microphone_says_so(launch, tmp_path):
    window = launch(transcribed(tmp_path))
    window.action("play-live")
    window.wait_dialog("Live Playing Cannot Start")
