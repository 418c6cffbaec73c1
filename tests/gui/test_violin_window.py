"""Double stops, descriptors and intonation in the real window."""
import numpy as np
import pytest

from bowing import RATE, bowed, vibrato
from programs import cli, events, write_project, write_sound
from sound_card import RATE as CARD_RATE, SoundCard


@pytest.fixture
def project(tmp_path):
    sound = write_sound(tmp_path / "fiddle.wav", bowed(0.3, 1.5, 440, vibrato(6, 25)) + bowed(2, 3.2, 329.6) + bowed(2, 3.2, 466.2), RATE)
    cli("transcribe", sound, "--as", "violin", "-o", tmp_path / "fiddle.melograph")
    return tmp_path / "fiddle.melograph"


def pitches(project, start):
    return sorted(note["hz"] for note in events(project, "notes") if abs(note["start_us"] / 1e6 - start) < 0.2)


def test_one_key_adds_and_removes_a_second_note_that_is_edited_apart(launch, project):
    window = launch(project)
    window.keys("alt+Right", "d")
    window.save()
    added = next(note for note in events(project, "notes") if note["origin"] == "hand")
    assert len(pitches(project, 0.3)) == 2
    window.keys("Up", "alt+Right", "d")
    window.save()
    assert pitches(project, 0.3) == pytest.approx(sorted([440, added["hz"] * 2 ** (1 / 12)]), rel=0.005)
    assert len(pitches(project, 2)) == 1


def test_one_note_of_a_double_stop_is_heard_alone(launch, tmp_path):
    sound = write_sound(tmp_path / "a.wav", bowed(1, 2, 329.6) + bowed(1, 2, 466.2), RATE)
    project = write_project(tmp_path / "a.melograph", {"notes": ("notes", [{"start": 1, "end": 2, "hz": hz} for hz in (329.6, 466.2)])}, sound)
    with SoundCard() as card:
        window = launch(project, env=card.env)
        window.keys("alt+Right", "shift+d")
        heard = card.wait_for_sound_to_end()
    heard = heard[heard != 0]
    spectrum = np.abs(np.fft.rfft(heard * np.hanning(len(heard)), 2 * CARD_RATE))[::2]
    assert spectrum[324:336].max() > 20 * spectrum[460:472].max()


def test_a_descriptor_lane_shows_and_hides(launch, project):
    window = launch(project)
    window.action("violin-inharmonicity")
    assert window.is_on("violin-inharmonicity") and not window.is_on("violin-stability")
    window.action("violin-inharmonicity")
    assert not window.is_on("violin-inharmonicity")


def test_intonation_leads_by_keyboard_to_the_furthest_note_of_any_tier(launch, tmp_path):
    sung = [440, 494, 493, 504, 495]
    project = write_project(tmp_path / "a.melograph", {"song": ("notes", [{"start": i, "end": i + 0.8, "hz": hz} for i, hz in enumerate(sung)])})
    window = launch(project)
    window.action("intonation")
    window.keys("Down", "Return", "Delete")
    window.save()
    assert [note["hz"] for note in events(project, "song")] == [440, 494, 493, 495]
