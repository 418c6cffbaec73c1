"""Songs with known beats, in the accompaniment styles of MMA, played on sampled instruments by FluidSynth."""
from __future__ import annotations

import re
import subprocess
import tempfile
from pathlib import Path

import general_sound as sound
import mido
import numpy as np
from general_band import RATE, SCALE
from numpy.random import Generator

DRUMS, MELODY, ALL_SOUND_OFF = 9, 0, 120
LIBRARY = Path("/usr/share/mma/lib")
FONTS = (Path("/usr/share/sounds/sf2/FluidR3_GM.sf2"), Path("/usr/share/sounds/sf2/TimGM6mb.sf2"))
CHORDS = ("C", "C", "Dm", "Dm7", "Em", "F", "F", "G", "G7", "G7", "Am", "Am7", "D7", "E7", "CM7")
# General MIDI programs: keyboards, guitars, strings, voices, brass, reeds, pipes and other plucked strings.
PROGRAMS = (0, 0, 0, 4, 6, 11, 12, 19, 21, 22, 24, 24, 25, 26, 29, 40, 42, 45, 46, 48, 48, 52, 53, 56, 57, 61, 65, 66, 68, 71, 73, 75, 104, 105, 107)
# A style's name tells its tempo, in beats a minute. The first match counts.
TEMPI = (("quick|vien|bebop|fast|jive|charles|gypsy|french|dixie|ska|twist", 150, 215), ("ballad|bald|slow|lullaby|hymn|ambient|bolero|trip", 58, 92),
         ("swing|band|jazz|fox|broadway|show|boog|bogg|waltz", 84, 190), ("samba|rhumba|hip|funk|16|soul|reggae|rnb|rb", 80, 116), ("", 88, 150))
Style = tuple[Path, list[str], int]  # a file of the library, its steady grooves, and the beats in a bar
Timed = tuple[float, mido.Message]  # in beats from the start


def styles() -> list[Style]:
    found = []
    for path in sorted(LIBRARY.glob("*/*.mma")):
        text = path.read_text(errors="replace")
        grooves = [name for name in re.findall(r"(?im)^\s*defgroove\s+(\S+)", text) if not re.search("(?i)intro|end|fill|break", name)]
        time = re.search(r"(?im)^\s*time\s+([345])\b", text)
        # In compound time the file's beat is not always the one that people tap.
        if grooves and time and path.parent.name != "alexis" and not re.search("68|128|metronome|none|count|intro|ending", path.stem.replace("country", "")):
            found.append((path, grooves, int(time[1])))
    return found


def accompaniment(random: Generator, style: Style, bars: int, folder: Path) -> list[Timed]:
    path, grooves, bar = style
    lines = [f"RndSeed {random.integers(1 << 30)}", f"Use {path.with_suffix('')}"]
    for number in range(bars):
        if number == 0 or (number % 4 == 0 and random.random() < 0.3):
            lines.append(f"Groove {random.choice(grooves)}")
        lines.append(" / ".join(random.choice(CHORDS, 2 if bar == 4 and random.random() < 0.2 else 1)))
    (folder / "song.mma").write_text("\n".join(lines) + "\n")
    if subprocess.run(["mma", "-w", "-f", folder / "song.mid", folder / "song.mma"], capture_output=True).returncode:
        return []
    song = mido.MidiFile(folder / "song.mid", clip=True)
    messages = list(mido.merge_tracks(song.tracks))
    places = np.cumsum([message.time for message in messages]) / song.ticks_per_beat
    return [(place, message) for place, message in zip(places, messages) if hasattr(message, "channel")]


def melody(random: Generator, beats: int, bar: int, bpm: float, swung: bool) -> list[Timed]:
    """A tune that favours the strong places, and is played loosely."""
    parts = 4 if bpm < 110 and not swung and random.random() < 0.5 else 2
    steps = np.arange(beats * parts)
    weights = np.where(steps % (parts * bar) == 0, 1, np.where(steps % parts == 0, 0.75, np.where(2 * steps % parts == 0, 0.4, 0.15)))
    steps = steps[random.random(len(steps)) < weights * random.uniform(0.4, 1.2) + random.choice([0, 0, 0.2, 0.7])]
    places = steps / parts + swung * (steps % 2) / 6 + random.normal(0, random.uniform(0.005, 0.03) * bpm / 60, len(steps))
    degrees = random.integers(30, 42) + np.abs(np.cumsum(random.integers(-2, 3, len(steps))) % 20 - 10)
    held, loudness = random.uniform(0.7, 1), random.uniform(55, 105)
    played = [(0.0, mido.Message("program_change", channel=MELODY, program=int(random.choice(PROGRAMS))))]
    for place, length, degree, step in zip(places, np.diff(places), degrees, steps):
        note, velocity = int(12 * (degree // 7) + SCALE[degree % 7]), int(np.clip(loudness + 12 * weights[step] + random.normal(0, 7), 1, 127))
        if length > 0.05:
            played += [(place, mido.Message("note_on", channel=MELODY, note=note, velocity=velocity)),
                       (place + held * min(length, 3) - 0.01, mido.Message("note_off", channel=MELODY, note=note))]
    return played


def rearranged(random: Generator, song: list[Timed], bpm: float) -> list[Timed]:
    """In another key, with some players gone, some on other instruments, and each a little off the beat."""
    stays = random.random(16) < random.choice([1, 0.8, 0.5])
    stays[DRUMS] = random.random() < 0.6
    programs = {channel: int(random.choice(PROGRAMS)) for channel in range(16) if channel != DRUMS and random.random() < 0.3}
    gains, shift = np.exp(random.normal(0, 0.2, 16)), int(random.integers(-5, 7))
    drift = [random.uniform(0, 0.012) * bpm / 60 * sound.wander(random, 400, 2) for _ in range(16)]
    kept = []
    for place, message in song:
        channel = message.channel
        if message.type == "program_change" and channel in programs:
            message = message.copy(program=programs[channel])
        if message.type in ("note_on", "note_off"):
            message = message.copy(note=int(np.clip(message.note + shift * (channel != DRUMS), 0, 127)),
                                   velocity=int(min(127, message.velocity * gains[channel])))
            place += drift[channel][min(399, round(2 * place))]
        if stays[channel]:
            kept.append((place, message))
    return kept


def perform(random: Generator, song: list[Timed], beats: np.ndarray, folder: Path) -> np.ndarray:
    # FluidSynth goes on writing for as long as any note is held.
    silence = [(len(beats), mido.Message("control_change", channel=channel, control=ALL_SOUND_OFF)) for channel in range(16)]
    song = sorted(song, key=lambda timed: min(timed[0], len(beats))) + silence
    milliseconds = np.round(1000 * np.interp([place for place, _ in song], np.arange(len(beats)), beats)).astype(int)
    track = mido.MidiTrack(message.copy(time=int(wait)) for (_, message), wait in zip(song, np.diff(milliseconds, prepend=0)))
    mido.MidiFile(ticks_per_beat=500, tracks=[track]).save(folder / "played.mid")
    subprocess.run(["fluidsynth", "-niq", "-C0", "-R0", "-r", str(RATE), "-o", "synth.dynamic-sample-loading=1", "-T", "raw", "-O", "float",
                    "-F", folder / "played.raw", FONTS[int(random.random() < 0.4)], folder / "played.mid"], check=True, capture_output=True, timeout=60)
    return np.fromfile(folder / "played.raw", np.float32).reshape(-1, 2).mean(1)


def song(random: Generator, style: Style, seconds: float) -> tuple[np.ndarray, np.ndarray] | None:
    """Samples, and beats in seconds. None if the style does not compile or nobody is left to play."""
    name, bar = style[0].stem.lower(), style[2]
    bpm = next(sound.log_uniform(random, low, high) for pattern, low, high in TEMPI if re.search(pattern, name))
    bars = int(seconds * bpm / 60 / bar) + 1
    lengths = 60 / bpm * np.exp(random.choice([0, 0.01, 0.025, 0.05]) * sound.wander(random, bars * bar + 1, random.uniform(2, 8)))
    beats = np.cumsum(lengths) - lengths
    with tempfile.TemporaryDirectory() as scratch:
        played = accompaniment(random, style, bars, Path(scratch))
        if played and random.random() < 0.75:
            played += melody(random, bars * bar, bar, bpm, bool(re.search("swing|shuffle|blues|jazz|band|jive|bebop|fox", name)))
        played = rearranged(random, played, bpm)
        if sum(message.type == "note_on" and message.velocity > 0 for _, message in played) < bars * bar:
            return None
        samples = perform(random, played, beats, Path(scratch))[:int(beats[-1] * RATE)]
    return (sound.normalised(samples), beats[:-1]) if samples.any() else None
