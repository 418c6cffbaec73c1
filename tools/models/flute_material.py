"""Labelled flute performances, altered and replayed in many ways, as the engine's networks see them."""
from __future__ import annotations

import ctypes
from dataclasses import dataclass
from pathlib import Path

import engine
import numpy as np
import soundfile
from scipy import signal

RATE, HOP, MARGIN, PITCHES, FRAME_FEATURES, SPAN_FEATURES, CONTEXT_FEATURES = 16000, 96, 256, 120, 96, 25, 20
HOP_SECONDS, LOWEST_HZ = HOP / RATE, 200.0
NOTE, CUT, STRIKE, SHAKE, REST, BREATH = range(6)
START, END, HZ, KIND, TRIPLET = range(5)

engine.library.melo_wind_spectra_new.restype = ctypes.c_void_p
engine.library.melo_source_level.restype = ctypes.c_float


@dataclass
class Performance:
    name: str
    samples: np.ndarray
    rate: int
    tones: np.ndarray  # a row of START, END, HZ, KIND and TRIPLET for each
    breaths: np.ndarray
    octave: int = 1  # 2 for a whistle


@dataclass
class Example:
    frames: np.ndarray
    onsets: np.ndarray
    kinds: np.ndarray
    spans: np.ndarray
    pitches: np.ndarray


def address(array: np.ndarray) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


def read(path: Path) -> Performance:
    samples, rate = soundfile.read(path, dtype="float32")
    kinds = {"cut": CUT, "strike": STRIKE, "shake": SHAKE}
    tones = []
    for start, end, text in engine.labels(path.with_suffix(".txt")):
        hz, _, name = text.partition(" ")
        tones.append((start, end, float(hz), kinds.get(name.rpartition("-")[2], NOTE), name == "triplet"))
    breaths = path.with_suffix(".breaths.txt")
    spans = [row[:2] for row in engine.labels(breaths)] if breaths.exists() else []
    return Performance(path.stem, samples, rate, np.array(tones), np.array(spans).reshape(-1, 2))


def sped(performance: Performance, factor: float) -> Performance:
    """Faster and higher, as a tape would be."""
    rate = round(performance.rate * factor / 100) * 100
    factor = rate / performance.rate
    return Performance(performance.name, performance.samples, rate, performance.tones * [1 / factor, 1 / factor, factor, 1, 1],
                       performance.breaths / factor, performance.octave)


def spoilt(performance: Performance, random: np.random.Generator) -> Performance:
    """Through another microphone, and perhaps in a room, in noise or with mains hum."""
    samples, rate = performance.samples, performance.rate
    response = np.zeros(int(0.7 * rate), np.float32)
    response[0] = 1
    if random.random() < 0.55:
        times = np.arange(len(response)) / rate
        tail = random.standard_normal(len(times)) * 10 ** (-3 * times / random.uniform(0.25, 1.4)) * (times > random.uniform(0.004, 0.03))
        response += tail / np.linalg.norm(tail) * 10 ** (random.uniform(-16, 0) / 20)
    colour = signal.firwin2(65, [0, 0.04, 0.08, 0.16, 0.3, 0.6, 1], 10 ** (np.cumsum(random.normal(0, 3.5, 7)) / 20))
    samples = signal.oaconvolve(samples, np.convolve(response, colour).astype(np.float32))[32:32 + len(samples)]
    samples /= samples.std()
    if random.random() < 0.5:
        noise = signal.lfilter([1], [1, -random.uniform(0, 0.97)], random.standard_normal(len(samples), np.float32))
        samples += noise / noise.std() * 10 ** (random.uniform(-40, -10) / 20)
    if random.random() < 0.15:
        phase = 2 * np.pi * random.choice([50, 60]) * np.arange(rate) / rate
        samples += np.resize(sum(np.sin(h * phase) / h for h in range(1, 9)), len(samples)) * random.uniform(0.03, 0.4)
    return Performance(performance.name, samples, rate, performance.tones, performance.breaths, performance.octave)


def retimed(tones: np.ndarray, factor: float) -> tuple[np.ndarray, np.ndarray]:
    """Old and new times of every boundary at another tempo, at which graces stay nearly as quick."""
    old = np.unique(np.concatenate([[0], tones[:, START], tones[:, END]]))
    within = np.clip(np.searchsorted(tones[:, START], old[:-1], "right") - 1, 0, None)
    grace = (tones[within, KIND] != NOTE) & (old[:-1] < tones[within, END])
    return old, np.concatenate([[0], np.cumsum(np.diff(old) * np.where(grace, factor ** 0.2, factor))])


def replayed(performance: Performance, random: np.random.Generator) -> Performance:
    """The same fingering on a synthesised whistle or flute, with the long notes, slides, vibrato, tonguing
    and overblowing that the labelled performances lack."""
    octave = int(random.choice([1, 2, 2]))
    rate, tones = RATE * octave, performance.tones.copy()
    old, new = retimed(tones, random.choice([random.uniform(0.8, 1.15), random.uniform(1.2, 4)], p=[0.8, 0.2]))
    tones[:, :2] = np.interp(tones[:, :2], old, new)
    tones = tones[(tones[:, END] < 20) & (tones[:, HZ] > LOWEST_HZ)]
    semitones = 12 * np.log2(tones[:, HZ] / 440)
    if random.random() < 0.6:  # a whistle's graces reach the fingered pitch
        semitones = np.round(semitones - np.angle(np.exp(2j * np.pi * semitones).sum()) / (2 * np.pi))
        for i in np.flatnonzero((tones[:-1, KIND] != NOTE) & (semitones[:-1] == semitones[1:])):
            semitones[i] += random.choice([1, 2]) * (1 if tones[i, KIND] == CUT else -1)
    semitones += random.uniform(-3, 3) + random.normal(0, 0.08, len(tones))
    tones[:, HZ] = 440 * octave * 2 ** (semitones / 12)
    count = int((tones[-1, END] + 0.5) * 1000)  # the controls change every millisecond
    pitch, level = np.full(count, semitones[0]), np.zeros(count)
    brightness, tonguing = np.zeros(count), random.choice([0.05, 0.3, 1])
    for i, (start, end) in enumerate((tones[:, :2] * 1000).astype(int)):
        ms, plain = np.arange(max(end - start, 0)), tones[i, KIND] == NOTE
        pitch[start:], brightness[start:] = semitones[i], random.normal(0, 0.4)
        if plain and len(ms) > 170 and random.random() < 0.15 and tones[i - 1, KIND] == NOTE:
            pitch[start:end] -= random.uniform(0.6, 1.8) * np.clip(1 - ms / min(random.uniform(60, 200), 0.45 * len(ms)), 0, 1)
        if len(ms) > 300:
            pitch[start:end] += random.uniform(0, 0.3) * np.sin(ms * random.uniform(0.025, 0.045))
        envelope = np.full(len(ms), 10 ** (random.normal(0 if plain else -2, 2) / 20))
        if abs(semitones[i] - semitones[i - 1]) < 0.5 or random.random() < tonguing:
            envelope *= np.clip(ms / random.uniform(4, 25) + random.uniform(0, 0.3), 0, 1)
            level[max(start - int(random.uniform(3, 20)), 0):start] *= random.uniform(0, 0.4)
        level[start:end] = envelope
    glide = signal.windows.hann(int(random.choice([3, 7, 15, 25])))
    times = np.arange(count * rate // 1000) * 1000 / rate
    pitch, level, brightness = (np.interp(times, np.arange(count), np.convolve(control, glide / glide.sum(), "same")).astype(np.float32)
                                for control in (pitch + np.convolve(random.normal(0, 0.008, count), np.ones(30), "same"), level, brightness))
    hz = 440 * octave * 2 ** (pitch / 12)
    phase = (np.cumsum(hz, dtype=np.float64) / rate % 2 * 2 * np.pi).astype(np.float32)
    samples, slope = np.sin(phase), random.uniform(3, 16)
    for h in range(2, 6):
        samples += np.sin(h * phase) * np.exp(brightness) * (h * hz < rate / 2) * 10 ** (random.normal(-slope * (h - 1) ** 0.7, 4) / 20)
    overblown = hz > 570 * octave
    samples += overblown * (np.sin(phase / 2) + random.random() * np.sin(1.5 * phase)) * 10 ** (random.uniform(-45, -16) / 20)
    samples = level * (samples + random.standard_normal(len(samples), np.float32) * 10 ** (random.uniform(-45, -20) / 20))
    return Performance(performance.name, samples, rate, tones, np.zeros((0, 2)), octave)


def levelled(performance: Performance) -> np.ndarray:
    """The samples as the engine reads them, with a margin at both ends."""
    library, given = engine.library, np.ascontiguousarray(performance.samples, np.float32)
    source = ctypes.c_void_p(library.melo_source_new_samples(address(given), ctypes.c_size_t(len(given)), performance.rate))
    rate = RATE * performance.octave
    samples = np.zeros(len(given) * rate // performance.rate + 2 * MARGIN, np.float32)
    library.melo_source_read(source, rate, ctypes.c_int64(-MARGIN), ctypes.c_size_t(len(samples)), address(samples))
    samples /= library.melo_source_level(source)
    library.melo_source_unref(source)
    return samples


def example(performance: Performance, random: np.random.Generator, gain: float = 1.0) -> Example:
    library, samples, hop = engine.library, levelled(performance) * np.float32(gain), HOP * performance.octave
    count = (len(samples) - 2 * MARGIN) // hop
    spectra = ctypes.c_void_p(library.melo_wind_spectra_new(address(samples[MARGIN:]), count, hop))
    frames = np.zeros((count, FRAME_FEATURES), np.float32)
    library.melo_wind_frame_features(spectra, address(frames))
    onsets, kinds, places = np.zeros(count, np.float32), np.full(count, REST), np.arange(count)
    for first, end in np.round(performance.breaths / HOP_SECONDS).astype(int):
        kinds[first:end] = BREATH
    spans, pitches = [], []
    for tone in performance.tones:
        start = tone[START] / HOP_SECONDS
        first, end = round(start), round(tone[END] / HOP_SECONDS)
        near = slice(max(first - 5, 0), first + 6)
        onsets[near] = np.maximum(onsets[near], np.exp(-0.5 * ((places[near] - start) / 1.3) ** 2))
        kinds[first:end] = tone[KIND]
        pitch = 36 * np.log2(max(tone[HZ], 1) / performance.octave / LOWEST_HZ)
        # Long notes are easy, so most of the examples are short ones.
        if 0 < pitch < PITCHES - 1 and first + 1 < end < count and random.random() < (0.7 if end - first < 14 else 0.2):
            first, end = first + round(random.normal(0, 0.8)), end + round(random.normal(0, 0.8))
            span = np.zeros((PITCHES, SPAN_FEATURES), np.float32)
            library.melo_wind_span_features(spectra, first, max(end, first + 2), address(span))
            spans.append(span)
            pitches.append(pitch)
    library.melo_wind_spectra_free(spectra)
    return Example(frames.astype(np.float16), onsets, kinds, np.array(spans, np.float16).reshape(-1, PITCHES * SPAN_FEATURES),
                   np.array(pitches, np.float32))


def noise_alone(random: np.random.Generator) -> Performance:
    """Gusts of breath with no tone in them."""
    noise = signal.lfilter([1], [1, -random.uniform(0, 0.95)], random.standard_normal(3 * RATE))
    noise = signal.lfilter(*signal.butter(1, np.sort(random.uniform([200, 2000], [1500, 7500])), "band", fs=RATE), noise)
    gusts = np.interp(np.arange(len(noise)), np.linspace(0, len(noise), 20), random.random(20) ** random.uniform(0, 3))
    return Performance("noise", noise * gusts, RATE, np.zeros((0, 5)), np.zeros((0, 2)))


def context(performance: Performance, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The features and rows of the tones at another tempo, with errors of timing and pitch like the engine's."""
    tones = performance.tones[performance.tones[:, HZ] > 0]
    old, new = retimed(tones, np.exp(random.normal(-0.05, 0.13)) if random.random() < 0.9 else random.uniform(1.3, 3))
    new = np.maximum.accumulate(new + random.normal(0, random.uniform(0.002, 0.008), len(new)))
    cents = 1200 * np.log2(tones[:, HZ] / 440)
    if random.random() < 0.25:
        cents = 100 * np.round(cents / 100 - np.angle(np.exp(2j * np.pi * cents / 100).sum()) / (2 * np.pi))
        for i in np.flatnonzero((tones[:-1, KIND] != NOTE) & (cents[:-1] == cents[1:])):
            cents[i] += random.choice([100, 200]) * (1 if tones[i, KIND] == CUT else -1)
    cents += random.normal(0, 1, len(cents)) * np.where(tones[:, KIND] == NOTE, 8, 20)
    kept = random.random(len(tones)) > np.where(tones[:, KIND] == NOTE, 0.01, 0.05)
    plain = np.ascontiguousarray(np.column_stack([np.interp(tones[:, :2], old, new), cents])[kept])
    features = np.zeros((len(plain), CONTEXT_FEATURES), np.float32)
    engine.library.melo_wind_context_features(address(plain), len(plain), address(features))
    return features, tones[kept]
