import json

import pytest

from desktop import wait_for
from didjeridu_song import RATE, STICKS, drone, hiss, sticks
from programs import events, write_sound


def tiers(project):
    return {tier["name"]: tier for tier in json.loads(project.read_text())["tiers"]}


@pytest.fixture
def transcribed(launch, tmp_path):
    window = launch(write_sound(tmp_path / "song.wav", drone() + sticks() + hiss(), RATE))
    window.transcribe("didjeridu")
    window.save(tmp_path / "song.melograph")
    return window, tmp_path / "song.melograph"


def test_sticks_follow_the_marked_components(transcribed):
    window, project = transcribed

    def saved_after(*keys, action=None):
        window.action(action) if action else window.keys(*keys)
        window.wait_modified()
        window.save()
        return tiers(project)["clapsticks"].get("detail", ""), [(e["start_us"], e["confidence"]) for e in events(project, "clapsticks")]

    before = [(e["start_us"], e["confidence"]) for e in events(project, "clapsticks")]
    assert len(before) == len(STICKS)
    window.keys("c")
    wait_for(lambda: window.enabled("use-components"), "the components")
    marks, strokes = saved_after("space")
    assert "_sticks-0=" in marks and strokes != before
    assert saved_after("ctrl+z") == ("", before)
    marks, strokes = saved_after(action="use-components")
    assert "_sticks=" in marks and [start / 1e6 for start, _ in strokes] == pytest.approx(STICKS, abs=0.002)
    assert saved_after(action="clear-component-marks") == ("", before)


def test_each_part_gets_its_own_grid(transcribed):
    window, project = transcribed
    window.keys("shift+c")
    assert window.is_on("inflection-lane")
    window.action("part-grids")
    window.wait_modified()
    window.save()
    saved = tiers(project)
    for part, beat_us in (("didjeridu", 400_000), ("clapsticks", 470_000)):
        beats = saved[f"{part} beats"]
        assert saved[part]["grid"] == beats["id"]
        assert beats["events"][4]["start_us"] - beats["events"][3]["start_us"] == pytest.approx(beat_us, abs=20_000)
