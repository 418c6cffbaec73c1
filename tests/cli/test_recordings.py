"""Recordings of every kind, whole and damaged."""
import csv
import struct
import subprocess

import numpy as np
import pytest

from programs import MELODY, cli, info, rows, shared, tones, write_sound


def notes_of(path, *words):
    cli("transcribe", path, "--as", "voice", "-o", path.with_name("notes.csv"), *words)
    return [(float(row["start"]), float(row["hz"])) for row in rows(path.with_name("notes.csv"), "notes")]


def assert_melody(found, offset=0):
    assert len(found) == len(MELODY)
    for (start, hz), (true_start, _, true_hz) in zip(found, MELODY):
        assert start - offset == pytest.approx(true_start, abs=0.06) and hz == pytest.approx(true_hz, rel=0.01)


def test_every_sample_file_has_its_length():
    folder = shared("formats/audio")
    for row in csv.DictReader((folder / "PROBE.tsv").open(), delimiter="\t"):
        found, frames = info(folder / row["file"]), int(row["frames_decoded_by_ffmpeg"])
        lossless = row["codec"].startswith("pcm") or row["codec"] in ("flac", "alac", "wmalossless")
        assert (found["rate"], found["channels"]) == (int(row["rate"]), int(row["channels"])), row["file"]
        assert abs(found["frames"] - frames) <= (0 if lossless else 0.1 * found["rate"]), row["file"]
        assert "notice" not in found, row["file"]


def test_cues_and_fields_come_from_the_recorder():
    folder = shared("formats/audio")
    assert [round(m["start"] * 48000) for m in info(folder / "zoom_h4n_cues.wav")["markers"]] == [29616, 74592, 121200]
    assert all(m["label"] for m in info(folder / "izotope_float_cues.wav")["markers"])
    fields = info(folder / "sounddevices_702t_bwf.WAV")["metadata"]
    assert fields["date"][:2] == "20" and "Scene: A101" in fields["notes"]


@pytest.mark.parametrize("name, options", [
    ("a.flac", []), ("a.ogg", []), ("a.opus", []), ("a.mp3", ["-b:a", "128k"]), ("a.mp3", ["-q:a", "4", "-write_xing", "0"]),
    ("a.m4a", []), ("-a b'c.wma", []), ("a.wav", ["-ar", "8000"]), ("a.wav", ["-ar", "192000", "-ac", "6", "-rf64", "always"])])
def test_the_melody_survives_any_container(tmp_path, name, options):
    source = write_sound(tmp_path / "source.wav", np.concatenate([np.zeros(10 * 44100), tones()]))
    subprocess.run(["ffmpeg", "-v", "error", "-i", source, *options, tmp_path / name], check=True)
    assert_melody(notes_of(tmp_path / name, "--from", "9"), offset=10)


@pytest.mark.parametrize("stated", [0, 40000, 0xFFFFFFFF])
def test_an_unfinished_wav_is_recovered_whole(tmp_path, stated):
    path = write_sound(tmp_path / "battery.wav", subtype="PCM_24")
    data = bytearray(path.read_bytes())
    struct.pack_into("<I", data, data.index(b"data") + 4, stated)
    struct.pack_into("<I", data, 4, min(stated + 36, 0xFFFFFFFF))
    path.write_bytes(data)
    found = info(path)
    assert found["frames"] == 4 * 44100 and "recovered" in found["notice"]
    assert_melody(notes_of(path))
    assert path.read_bytes() == data


@pytest.mark.parametrize("name", ["cut.wav", "cut.flac", "cut.mp3", "cut.aiff", "cut.ogg"])
def test_a_file_cut_short_opens_as_far_as_it_goes(tmp_path, name):
    path = write_sound(tmp_path / name, np.random.default_rng(1).uniform(-0.3, 0.3, 10 * 44100))
    path.write_bytes(path.read_bytes()[:path.stat().st_size // 2 + 1])
    found = info(path)
    assert 4 < found["seconds"] < 5.2
    assert "cut short" in found["notice"]
    cli("transcribe", path, "--as", "onsets", "-o", tmp_path / "out.csv")


def with_nans(samples):
    samples[::5001], samples[7::9001] = np.nan, np.inf
    return samples


@pytest.mark.parametrize("spoil", [with_nans, lambda s: np.clip(s * 8, -1, 1), lambda s: s + 0.4, lambda s: s / 32, lambda s: np.stack([s, -s], 1)],
                         ids=["nan", "clipped", "offset", "quiet", "opposite phase"])
def test_faults_in_the_samples_do_not_derail_an_analysis(tmp_path, spoil):
    assert_melody(notes_of(write_sound(tmp_path / "a.wav", spoil(tones()), subtype="FLOAT")))


def test_a_channel_can_be_chosen(tmp_path):
    path = write_sound(tmp_path / "a.wav", np.stack([tones([(0.2, 3, 500)]), tones()], 1))
    assert_melody(notes_of(path, "--channel", 2))
    assert "no channel 3" in cli("pitch", path, "--channel", 3, "-o", tmp_path / "p.csv", status=1).stderr


def test_times_are_as_exact_after_ten_hours(tmp_path):
    rate, gap = 8000, 36000
    melody = (tones(rate=rate) * 32767).astype("<i2").tobytes()
    size = gap * rate * 2 + len(melody)
    with open(tmp_path / "long.wav", "wb") as sparse:
        sparse.write(b"RIFF" + struct.pack("<I", size + 36) + b"WAVEfmt " + struct.pack("<IHHIIHH", 16, 1, 1, rate, 2 * rate, 2, 16) + b"data" + struct.pack("<I", size) + melody)
        sparse.seek(44 + gap * rate * 2)
        sparse.write(melody)
    early, late = notes_of(tmp_path / "long.wav", "--to", 4), notes_of(tmp_path / "long.wav", "--from", "10:00:00")
    assert_melody(early)
    assert [start - gap for start, _ in late] == pytest.approx([start for start, _ in early], abs=0.001)


def test_a_playlist_dressed_as_a_recording_is_refused(tmp_path):
    write_sound(tmp_path / "other.wav")
    (tmp_path / "list.m4a").write_text("ffconcat version 1.0\nfile other.wav\n")
    assert "not a recording" in cli("info", tmp_path / "list.m4a", status=1).stderr


def test_without_ffmpeg_the_message_says_what_to_install(tmp_path):
    subprocess.run(["ffmpeg", "-v", "error", "-i", write_sound(tmp_path / "a.wav"), tmp_path / "a.m4a"], check=True)
    assert "install ffmpeg" in cli("info", tmp_path / "a.m4a", status=1, env={"PATH": "", "HOME": str(tmp_path)}).stderr
