"""Real PortAudio output, recorded from a private PulseAudio server."""
import numpy as np
import pytest

from desktop import end, wait_for
from programs import events, write_project, write_sound
from sound_card import RATE, SoundCard


@pytest.fixture
def card():
    with SoundCard() as sound_card:
        yield sound_card


def test_the_selected_segment_is_what_is_heard(launch, card, tmp_path):
    noise = np.random.default_rng(1).uniform(-0.5, 0.5, 4 * RATE).astype("f4")
    project = write_project(tmp_path / "a.melograph", {"t": ("text", [{"start": 1.5, "end": 2.25}])}, write_sound(tmp_path / "a.wav", noise, RATE, subtype="FLOAT"))
    window = launch(project, env=card.env)
    window.keys("alt+Right", "shift+space")
    heard, wanted = card.wait_for_sound_to_end(), noise[round(1.5 * RATE):round(2.25 * RATE)]
    # A busy machine may put silence between buffers; the first and last samples fade to nothing.
    heard = heard[heard != 0]
    assert len(heard) == len(wanted) - 2
    assert heard[200:-200] == pytest.approx(wanted[201:-201], abs=0.003)


def test_taps_land_while_it_plays(launch, card, tmp_path):
    project = write_project(tmp_path / "a.melograph", {}, write_sound(tmp_path / "a.wav", 0.1 * np.sin(np.arange(120 * 8000) / 4), 8000))
    window = launch(project, env=card.env)
    window.keys("space")
    wait_for(lambda: np.any(card.heard()), "sound")
    before = np.count_nonzero(card.heard()) / RATE
    window.xdotool("key", "--delay", 900, "b", "b", "b", "b")
    window.keys("space")
    after = len(card.wait_for_sound_to_end()) / RATE
    window.save()
    taps = [beat["start_us"] / 1e6 for beat in events(project, "beats")]
    assert len(taps) == 4 and before - 0.2 <= taps[0] < taps[-1] <= after + 0.2


def test_work_goes_on_when_the_device_vanishes(launch, card, tmp_path):
    window = launch(write_sound(tmp_path / "a.wav"), env=card.env)
    window.keys("l", "space")
    wait_for(lambda: np.any(card.heard()), "sound")
    end(card.server)
    window.keys("space", "space")
    window.transcribe("voice")
    window.save(tmp_path / "a.melograph")
    assert len(events(tmp_path / "a.melograph", "notes")) == 4
