"""Made-up singing with known notes, and drones to sing over. Real sung notes with labels are scarce."""
from __future__ import annotations

from pathlib import Path

import general_sound as sound
import numpy as np
from numpy.random import Generator
from scipy import ndimage, signal

RATE = 16000
STEP = 80  # samples between control values
CONTROLS = RATE // STEP  # control values a second
VOWELS = np.array([[750, 1250, 2600], [500, 1850, 2550], [300, 2250, 3000], [480, 850, 2550], [330, 750, 2350], [520, 1400, 2500]])
# Seconds, voice level and noise level in dB, and the corner in Hz above which the voice is muffled.
CONSONANTS = {"nasal": (0.08, -5, -60, 450), "liquid": (0.06, -5, -60, 1100), "glide": (0.07, -5, -60, 1800),
              "voiced stop": (0.06, -17, -35, 300), "stop": (0.07, -70, -28, 300), "fricative": (0.11, -70, -16, 300),
              "breath": (0.07, -22, -22, 800), "glottal": (0.04, -25, -60, 3000)}


def droning(solo: np.ndarray) -> np.ndarray:
    """Without the talk, the pauses and the toots between the drones."""
    low = ndimage.uniform_filter1d(signal.sosfilt(signal.butter(4, (50, 110), "band", fs=RATE, output="sos"), solo) ** 2, RATE // 4)
    gate = ndimage.uniform_filter1d((low > 0.15 * np.quantile(low, 0.8)).astype(np.float32), RATE // 25)
    return (solo * gate)[gate > 0.01]


def didjeridus(learn: Path) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """The solos, and single strokes of claves."""
    paths = sorted(path for path in (learn / "didjeridu").iterdir() if path.suffix in (".mp3", ".flac"))
    solos, claves = ([sound.read(path, RATE) for path in paths if path.name.startswith("claves") == wanted] for wanted in (False, True))
    return [solo for solo in map(droning, solos) if len(solo) > 4 * RATE], claves


def didjeridu(random: Generator, sources: tuple[list[np.ndarray], list[np.ndarray]], count: int) -> np.ndarray:
    solo = sound.faster(sources[0][random.integers(len(sources[0]))], random.uniform(0.88, 1.15))[0]
    samples = sound.normalised(np.resize(np.roll(solo, random.integers(len(solo))), count))
    beat = int(RATE * random.uniform(0.25, 0.8))
    if random.random() < 0.4:
        samples *= 0.6 + 1.2 * np.exp(-5 * (np.arange(count) % beat) / beat).astype(np.float32)
    stick = sources[1][random.integers(len(sources[1]))]
    for first in range(int(random.integers(beat)), count if random.random() < 0.7 else 0, beat):
        samples[first:first + len(stick)] += random.uniform(4, 9) * (stick / np.abs(stick).max())[:count - first]
    return samples


def tambura(random: Generator, tonic_hz: float, count: int) -> np.ndarray:
    """Four strings plucked in turn, each ringing on while its brightness sweeps down."""
    gap = int(RATE * random.uniform(0.5, 1.1))
    times, cycle = np.arange(5 * gap) / RATE, np.zeros(5 * gap)
    for place, ratio in enumerate((0.75, 1, 1.001, 0.5)):
        hz = np.full(len(times), tonic_hz * ratio)
        string = sound.tone(random, hz, RATE, 1) * np.exp(-times / 3) + sound.tone(random, hz, RATE, 0.2) * times * np.exp(-times / 0.8)
        cycle += np.roll(string * np.minimum(1, times * 60), place * gap)
    return sound.normalised(np.resize(cycle, count))


def over_drone(random: Generator, samples: np.ndarray, usual_hz: float, sources: tuple[list[np.ndarray], list[np.ndarray]]) -> np.ndarray:
    if random.random() < 0.65:
        return sound.normalised(samples) + sound.decibels(random, -12, 5) * didjeridu(random, sources, len(samples))
    tonic_hz = usual_hz * 2 ** (random.choice([0, -2, -4, -5, -7]) / 12)
    return sound.normalised(samples) + sound.decibels(random, -16, 0) * tambura(random, tonic_hz / 2 ** int(tonic_hz / 260), len(samples))


def shaped(samples: np.ndarray, gains: np.ndarray) -> np.ndarray:
    """Through a filter that changes with each control value."""
    spectra = signal.stft(samples, nperseg=4 * STEP, noverlap=3 * STEP)[2][:, :len(gains)]
    return signal.istft(spectra * gains.T.astype(np.float32), nperseg=4 * STEP, noverlap=3 * STEP)[1]


def singing(random: Generator, seconds: float) -> tuple[np.ndarray, np.ndarray]:
    """Samples, and the start, end and Hz of each note. A syllable's note starts with its vowel."""
    count = int(seconds * CONTROLS)
    semitones, voice_db, noise_db, corner = np.zeros(count), np.full(count, -70.0), np.full(count, -70.0), np.full(count, 8.0)
    formants, bends = np.tile(VOWELS[0], (count, 1)).astype(float), np.zeros(count)
    centre_hz, pace = sound.log_uniform(random, 110, 480), sound.log_uniform(random, 0.18, 0.55)
    slurs, vibrato, scoops, rate_hz = random.uniform(0.05, 0.45), random.uniform(0, 1.2) * (random.random() < 0.6), random.random(), random.uniform(4.2, 7)
    notes, at, step, resting, tremolo_db = [], 60, 0.0, True, random.normal(1, 2.5)
    while at < count - 60:
        length = min(count - 20 - at, max(22, int(CONTROLS * pace * random.choice([0.5, 1, 1, 1, 1.5, 2, 4]) * random.uniform(0.85, 1.15))))
        slurred = not resting and random.random() < slurs
        move = random.choice([1, 1, 2, 2, 2, 2, 3, 4, 5, 7] + [0] * 4 * (not slurred))
        step += move * (1 if random.random() < 0.5 - step / 16 else -1)
        pitch, times, span = step + random.normal(0, 0.12), np.arange(length) / CONTROLS, slice(at, at + length)
        semitones[at - (30 if resting else 0 if slurred else random.integers(0, 10)):] = pitch
        # On a long note the vibrato may come late and all at once, and it shakes the level too.
        shaken = np.maximum(0, times - random.uniform(0.05, max(0.4, 0.65 * times[-1])))
        bends[span] = vibrato * np.clip(random.uniform(3, 12) * shaken, 0, 1) * np.sin(2 * np.pi * rate_hz * shaken + random.uniform(0, 6))
        voice_db[span] = random.normal(0, 1.5) + random.normal(-1, 3) * times / max(0.6, times[-1]) + tremolo_db * bends[span]
        if not slurred:
            formants[at:] = VOWELS[random.integers(len(VOWELS))] * random.uniform(0.92, 1.08, 3)
            if random.random() < scoops:
                bends[at - 12:at + length] += random.normal(-1.2, 1) * np.exp(-np.maximum(0, np.arange(-12, length)) / CONTROLS / random.uniform(0.02, min(0.18, times[-1] / 4 + 0.02)))
            duration, level, hiss, muffled = CONSONANTS[random.choice(list(CONSONANTS))]
            room = 40 if resting else int(0.45 * (at - notes[-1][0]))
            consonant = slice(at - min(room, max(4, int(CONTROLS * duration * sound.log_uniform(random, 0.6, 1.7)))), at)
            voice_db[consonant], noise_db[consonant], corner[consonant] = level * random.uniform(0.5, 1.5), hiss + random.normal(0, 5), muffled / 1000
            formants[consonant] = [random.uniform(250, 380), random.uniform(800, 2200), 2600]
            bends[consonant] -= abs(random.normal(0, 0.7))
            if not resting:
                notes[-1][1] = consonant.start
        if length > 0.3 * CONTROLS and random.random() < 0.55:
            # A syllable may turn to another vowel, or close on a hummed nasal, without starting a note.
            turn = slice(at + int(length * random.uniform(0.25, 0.7)), at + length)
            if random.random() < 0.6:
                way = np.clip(np.arange(turn.stop - turn.start) / random.uniform(10, 50), 0, 1)[:, None]
                formants[turn] += way * (VOWELS[random.integers(len(VOWELS))] - formants[turn])
            else:
                formants[turn], corner[turn] = [280, random.uniform(900, 2000), 2600], random.uniform(0.4, 0.9)
                voice_db[turn] -= random.uniform(0, 7)
        notes.append([at, at + length, centre_hz * 2 ** (pitch / 12)])
        at += length
        if resting := random.random() < 0.15:
            fade = min(length // 2, random.integers(8, 40))
            voice_db[at - fade:at] -= np.linspace(0, 18, fade)
            bends[at - fade // 2:at + 10] += random.normal(-0.8, 1) * np.linspace(0, 1, len(bends[at - fade // 2:at + 10]))
            noise_db[at + 20:at + 50] = random.uniform(-50, -25)
            at += random.integers(50, 200)

    def smooth(values: np.ndarray, low: float, high: float) -> np.ndarray:
        return ndimage.gaussian_filter1d(values, random.uniform(low, high), axis=0)

    line = smooth(semitones, 3, 8)
    line += random.uniform(0, 1.2) * (line - smooth(line, 8, 12)) + smooth(bends, 1.5, 3) + random.uniform(0.04, 0.2) * sound.wander(random, count, 25) + 0.05 * sound.wander(random, count, 3)
    hz = centre_hz * 2 ** (np.interp(np.arange(count * STEP) / STEP, np.arange(count), line) / 12)
    bins = np.linspace(0, RATE / 2, 2 * STEP + 1, dtype=np.float32)
    tract = 1 / (1 + (bins / 1000 / np.exp(smooth(np.log(corner), 1, 3))[:, None]) ** 2)
    for centres in smooth(formants * random.uniform(0.95, 1.25), 2, 6).T:
        tract = tract * (1 + 6 / (1 + ((bins - centres[:, None]) / 130) ** 2))
    tract /= np.sqrt(((tract / (1 + bins / 300)) ** 2).mean(1, keepdims=True))
    loudness = smooth(10 ** ((voice_db + random.uniform(0.3, 1.5) * sound.wander(random, count, 20)) / 20), 1, 3)
    source = sound.tone(random, hz, RATE, random.uniform(1, 1.9)) + sound.decibels(random, -42, -22) * sound.noise(random, len(hz))
    hiss = 1 / (1 + ((bins - 4000 - 1500 * sound.wander(random, count, 60)[:, None]) / 1500) ** 2) * smooth(10 ** (noise_db / 20), 1, 2)[:, None]
    samples = sound.normalised(shaped(source, tract * loudness[:, None])) + 3 * shaped(sound.noise(random, len(hz)), hiss)
    return sound.normalised(samples), np.array(notes) / [CONTROLS, CONTROLS, 1]
