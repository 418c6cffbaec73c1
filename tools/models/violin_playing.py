"""Makes up violin playing with exact labels: scores of many textures, played on a modelled string or on real
notes, through a random body and room."""
from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from scipy import fft, signal

RATE = 16000
TABLE = 2048
Random = np.random.Generator


@dataclass
class Note:
    start: float
    end: float
    midi: float
    joined: float | None = None  # the pitch that it is slurred from, on the same string
    glide: float = 0.0  # seconds, centred on the start
    leaves: Note | None = None  # the note slurred from it
    repeated: bool = False
    gain_db: float = 0.0
    contour: np.ndarray = field(default_factory=lambda: np.zeros(0))  # MIDI pitch at each millisecond from the start


def between(random: Random, least: float, most: float) -> float:
    return float(np.exp(random.uniform(np.log(least), np.log(most))))


def wander(random: Random, count: int, step: float) -> np.ndarray:
    """Smooth noise of about unit size that changes every `step` values."""
    return np.interp(np.arange(count) / step, np.arange(int(count / step) + 2), random.standard_normal(int(count / step) + 2))


def melody(random: Random, start: float, end: float, low: float, high: float, beat: float) -> list[Note]:
    notes: list[Note] = []
    midi, slurs, repeats = float(round(random.uniform(low, high))), random.uniform(0, 0.9), random.choice([0.03, 0.1, 0.35])
    leaps = [1, 2, 2, 2, 1, 3, 4, 5, 7, 12] if random.random() < 0.65 else [2, 3, 4, 5, 7, 8, 9, 12, 16, 19]
    while start < end - 0.06:
        trill = random.random() < 0.05
        step = 0 if random.random() < repeats else random.choice(leaps) * random.choice([-1, 1])
        midi = float(np.clip(midi + step if low <= midi + step <= high else midi - step, low, high))
        turn, quick = random.choice([1, 2]), random.uniform(0.055, 0.1)
        for index in range(random.integers(3, 12) if trill else 1):
            length = quick if trill else beat * random.choice([1, 1, 1, 2, 2, 3]) * random.uniform(0.85, 1.15)
            note = Note(start, min(end + 0.05, start + length), midi + turn * (index % 2) + random.normal(0, 0.09), gain_db=random.normal(0, 2.5))
            last = notes[-1] if notes and notes[-1].end > start - 1e-6 else None
            if last and abs(last.midi - note.midi) < 0.6:
                note.repeated, note.midi = True, last.midi + random.normal(0, 0.04)
            elif last and abs(last.midi - note.midi) < 5.5 and (index or random.random() < slurs):
                slides = min(length, last.end - last.start) > 0.3 and random.random() < 0.25
                note.joined, note.glide, last.leaves = last.midi, random.uniform(0.06, 0.25) if slides else between(random, 0.008, 0.035), note
                note.gain_db = last.gain_db + random.normal(0, 1.5)
            notes.append(note)
            start += length
            if start >= end - 0.06:
                break
        if random.random() < 0.12:
            start += between(random, 0.04, 0.5)
    return notes


def stops(random: Random, start: float, end: float) -> list[Note]:
    """Single notes, double stops and a few chords, joined or apart."""
    notes, apart, beat = [], random.random() < 0.6, between(random, 0.25, 1.2)
    while start < end - 0.2:
        length, kind = min(end - start, beat * random.uniform(0.7, 1.5)), random.random()
        low = random.uniform(54, 101) if kind < 0.12 else random.uniform(54, 84)
        steps = [] if kind < 0.3 else [12] if kind < 0.54 else [random.choice([1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 7, 7, 7, 8, 8, 9, 9, 10, 11, 14, 15, 16])]
        if kind > 0.95 and low < 68:
            steps = [random.choice([7, 8, 9]), random.choice([15, 16, 17])]
        notes.append(Note(start, start + length, low, gain_db=random.normal(0, 2.5)))
        notes += [Note(start + random.uniform(0, 0.03), start + length, low + step + random.normal(0, 0.11), gain_db=random.normal(-1, 3.5)) for step in steps]
        start += length + (random.uniform(0.1, 0.4) if apart else random.uniform(0, 0.04))
    return notes


def long_note(random: Random, start: float, end: float) -> list[Note]:
    return [Note(start, min(end, start + random.uniform(0.8, 4)), random.uniform(55, 101))]


def score(random: Random, seconds: float) -> list[Note]:
    notes, start = [], random.uniform(0, 0.4)
    while start < seconds - 1:
        end, kind = min(seconds - 0.3, start + random.uniform(2, 5)), random.random()
        if kind < 0.38:
            low = random.choice([55, 55, 55, 62, 62, 69, 80])
            part = melody(random, start, end, low, low + 20, between(random, 0.08, 0.7))
        elif kind < 0.55:
            held = random.choice([55, 57, 62, 62, 64, 69, 69, 76])
            low, high = (held - 9, held - 2) if held > 66 and random.random() < 0.5 else (held + 2, held + 16)
            part, cuts = melody(random, start, end, low, high, between(random, 0.11, 0.6)), np.linspace(start, end, random.choice([2, 2, 3, 5]))
            gain = random.normal(-2, 3)
            part += [Note(a, b, held, repeated=a > start, gain_db=gain) for a, b in zip(cuts, cuts[1:])]
        else:
            part = (long_note if kind < 0.72 else stops)(random, start, end)
        shift, gain = random.uniform(-0.8, 0.5), random.uniform(-14, 0)
        for note in part:
            note.midi, note.gain_db, note.joined = note.midi + shift, note.gain_db + gain, note.joined and note.joined + shift
        notes += part
        start = max(note.end for note in part) + between(random, 0.08, 0.9)
    return notes


def pitch_contour(random: Random, note: Note, count: int, vibrato: float) -> np.ndarray:
    time, length = np.arange(count) / 1000, note.end - note.start
    midi = note.midi + wander(random, count, 250) * between(random, 0.005, 0.06) + wander(random, count, 12) * between(random, 0.003, 0.04)
    if random.random() < vibrato:
        delay = random.uniform(-0.3, 0.4 * length)
        depth = between(random, 0.06, 0.6) * np.clip((time - delay) / 0.2, 0, 1) * (1 + 0.2 * wander(random, count, 200))
        midi += depth * np.sin(2 * np.pi * np.cumsum(random.uniform(4.5, 7.5) + 0.3 * wander(random, count, 200)) / 1000 + random.uniform(0, 7))
    if note.joined:
        midi += (note.joined - note.midi) / 2 * np.clip(1 - 2 * time / note.glide, 0, 1) ** 1.3
    else:
        midi += wander(random, count, 6) * between(random, 0.05, 0.6) * np.exp(-time / between(random, 0.01, 0.04))
        if length > 0.3 and not note.repeated and random.random() < 0.1:
            midi -= random.uniform(0.3, 1.8) * np.clip(1 - time / random.uniform(0.06, 0.2), 0, 1)
    if note.leaves:
        midi += (note.leaves.midi - note.midi) / 2 * np.clip(1 - 2 * (length - time) / note.leaves.glide, 0, 1) ** 1.3
    else:
        if length > 0.4 and random.random() < 0.07:
            midi += random.uniform(-1.2, 0.6) * np.clip(1 - (length - time) / 0.12, 0, 1)
        midi[int(length * 1000):] = midi[int(length * 1000)]
    if not note.joined and length > 0.35 and random.random() < 0.3:
        # A pressed start grinds below the pitch before the string speaks.
        midi -= between(random, 0.3, 2.2) / (1 + np.exp(np.minimum(30, (time - random.uniform(0.02, 0.075)) / 0.005)))
    return midi


def string(random: Random, hz: np.ndarray, slope: float) -> tuple[np.ndarray, np.ndarray]:
    """A sawtooth-like bowed string, as its lowest harmonics and the rest, which die sooner."""
    k = np.arange(1, max(2, int(7900 / hz.max()) + 1))
    amplitudes = k ** -(slope + random.normal(0, 0.12)) * 10 ** (random.normal(0, between(random, 0.7, 4), len(k)) / 20)
    amplitudes *= 1 - random.uniform(0, 0.8) * np.cos(np.pi * k / random.uniform(6, 14)) ** 8 * (k > 3)
    spectrum = np.r_[0, amplitudes * np.exp(1j * random.uniform(0, 7, len(k)))] * TABLE / 2
    place = (np.cumsum(hz, dtype=np.float64) * (4 * TABLE / RATE)).astype(np.int64) % (4 * TABLE)
    low = np.arange(len(spectrum)) <= random.integers(1, 5)
    return fft.irfft(spectrum * low, 4 * TABLE)[place] * 4, fft.irfft(spectrum * ~low, 4 * TABLE)[place] * 4


def play(random: Random, notes: list[Note], seconds: float, bank: list[tuple[float, np.ndarray]]) -> np.ndarray:
    """With a bank of real notes (MIDI pitch and samples), they stand in for the modelled string where they fit."""
    sound = np.zeros(int((seconds + 3) * RATE), np.float32)
    vibrato, slope, hiss = random.choice([0, 0.3, 0.7, 1]), random.uniform(0.7, 1.5), between(random, 0.004, 0.09)
    for note in notes:
        length = note.end - note.start
        followed = any(other.repeated and abs(other.start - note.end) < 1e-3 and abs(other.midi - note.midi) < 0.5 for other in notes)
        ring = 0.008 if note.leaves else between(random, 0.008, 0.03) if followed else between(random, 0.015, 0.3)
        count = int((length + min(1.0, 5 * ring)) * 1000) + 2
        note.contour = pitch_contour(random, note, count, vibrato * (0.3 if bank else 1))
        time = np.arange(count) / 1000
        attack = 0.008 if note.joined else min(length / 2, between(random, 0.03 if note.repeated else 0.012, 0.09 if note.repeated or length < 0.6 else 0.25))
        swell = wander(random, count, 350) * random.uniform(0.5, 3) + wander(random, count, 25) * between(random, 0.1, 0.8)
        swell += (np.minimum(time / length, 1) - 0.5) * random.normal(-1, 5) * min(1, 2 * length)
        if not note.leaves:
            swell -= between(random, 3 if followed else 1, 16) * np.clip(1 - (length - time) / min(length / 2, between(random, 0.03, 0.25)), 0, 1)
        rough = np.zeros(count)
        for _ in range(random.poisson(0.7 * length) if length > 0.45 else 0):
            # The bow catches without changing direction.
            rough += np.exp(-0.5 * ((time - length * random.random() ** 1.5) / between(random, 0.008, 0.06)) ** 2) * random.random()
        swell += rough * (random.normal(-1, 2.5) + 2.5 * wander(random, count, 8))
        note.contour += rough * 0.12 * wander(random, count, 7)
        envelope = 10 ** ((note.gain_db + swell) / 20) * np.minimum(1, time / attack)
        release = np.exp(-np.maximum(0, time - length) / ring)
        fine = np.arange(count * RATE // 1000) * (1000 / RATE)
        hz, envelope, release = (np.interp(fine, np.arange(count), values) for values in (440 * 2 ** ((note.contour - 69) / 12), envelope, release))
        fits = [(midi, samples) for midi, samples in bank
                if abs(midi - note.midi) < 4 and len(samples) > 2 * RATE * (length + 0.03) * 2 ** ((note.midi - midi) / 12)]
        if fits:
            midi, samples = fits[random.integers(len(fits))]
            place = np.cumsum(hz) * 2 / (440 * 2 ** ((midi - 69) / 12))
            place += random.uniform(0, max(0, len(samples) - place[-1]))
            wave = np.interp(place, np.arange(len(samples)), samples, right=0) * 0.8 * release
        else:
            low, high = string(random, hz, slope)
            wave = low * release + high * release ** random.uniform(1, 3) * 10 ** (np.interp(fine, np.arange(count), wander(random, count, 200)) / 14)
        scrape = between(random, 0.01, 0.12 if note.joined else 0.5) * np.exp(-fine / between(random, 12, 50))
        noise = signal.lfilter([0.5], [1, -0.7], random.standard_normal(len(wave)))
        # Roughness spreads each harmonic into skirts, most of all on high notes.
        grain = between(random, 0.005, 0.07) * 2 ** ((note.midi - 76) / 20) * (1 + 5 * rough + 5 * np.exp(-time / 0.08))
        wave *= 1 + np.interp(fine, np.arange(count), np.minimum(grain, 0.7) * wander(random, count, random.uniform(1, 6)))
        noise *= np.interp(fine, np.arange(count), 1 + 3 * rough)
        wave = wave * envelope + noise * ((0 if fits else hiss) * envelope * (fine < length * 1000) + scrape * 10 ** (note.gain_db / 20))
        first = int(note.start * RATE)
        sound[first:first + len(wave)] += wave[:len(sound) - first]
    return sound[:int(seconds * RATE)]


def echoes(random: Random, decay: float, direct_db: float) -> np.ndarray:
    """An impulse with a diffuse tail, whose highs die sooner."""
    time = np.arange(int(min(decay, 1.6) * RATE)) / RATE
    noise = random.standard_normal(len(time))
    dull = signal.lfilter([0.4], [1, -0.6], noise)
    tail = dull * np.exp(-6.9 * time / decay) + (noise - dull) * np.exp(-6.9 * time / decay * random.uniform(1, 2.5))
    tail *= 10 ** (-direct_db / 20) / np.sqrt(np.sum(tail ** 2))
    tail[0] += 1
    return tail


def record(random: Random, sound: np.ndarray, real: bool) -> np.ndarray:
    """Through a body (only a light colouring, for real notes), a room, and a noisy recorder."""
    size = fft.next_fast_len(len(sound) + 2 * RATE, real=True)
    hz = np.maximum(fft.rfftfreq(size, 1 / RATE), 1).astype(np.float32)
    colour = np.interp(np.log2(hz), np.linspace(7, 13, 14), random.normal(0, 2.5 if real else 4, 14))
    spectrum = fft.rfft(sound.astype(np.float32), size) * 10 ** (colour / 20)
    if not real:
        spectrum *= fft.rfft(echoes(random, between(random, 0.025, 0.15), random.uniform(-12, 3)).astype(np.float32), size)
        spectrum *= (1 + (random.uniform(240, 310) / np.maximum(hz, 30)) ** random.uniform(6, 18)) ** -0.5
        spectrum *= (1 + random.uniform(0, 2.5) * np.exp(-np.log2(hz / random.uniform(2000, 3000)) ** 2 / 0.5)) / np.sqrt(1 + (hz / random.uniform(3000, 7000)) ** 6)
    if random.random() < 0.65:
        spectrum *= fft.rfft(echoes(random, between(random, 0.3, 2.2), random.uniform(-5, 14)).astype(np.float32), size)
    if random.random() < 0.08:
        spectrum *= hz < random.uniform(3500, 6000)
    sound = fft.irfft(spectrum, size)[:len(sound)]
    sound /= sound.std()
    noise = signal.lfilter([1], [1, -random.uniform(0, 0.98)], random.standard_normal(len(sound)))
    sound += noise / noise.std() * 10 ** (-(random.uniform(8, 30) if random.random() < 0.25 else random.uniform(30, 70)) / 20)
    if random.random() < 0.15:
        period = RATE // random.choice([50, 60])
        k = np.arange(1, random.integers(5, 20))[:, None]
        hum = np.sum(np.sin(2 * np.pi * k * np.arange(period) / period + random.uniform(0, 7, k.shape)) / k, 0)
        sound += np.resize(hum, len(sound)) * between(random, 0.01, 0.4)
    return sound * 0.05
