"""Fits data/models/onsets.net. Usage: onsets.py LEARN_FOLDER [--hold-out N] [-o FILE]"""
from __future__ import annotations

import argparse
from pathlib import Path

import engine
import general_sound as sound
import numpy as np
import torch
from general_fit import Clip, bumps, fit
from network import Layer, Network
from numpy.random import Generator

RATE, BANDS, CHANNELS = 22000, 36, 4
Labelled = tuple[np.ndarray, np.ndarray]  # samples, and onsets in seconds

LAYERS = [Layer(16, 3, 3, pool=3), Layer(16, 3, 3, pool=4), Layer(32, 3, flatten=True, dropout=0.1),
          Layer(32, 3, time_dilation=2, residual=True), Layer(32, 3, time_dilation=4, residual=True),
          Layer(1, 3, rectify=False)]


def labelled(path: Path) -> Labelled:
    rows = engine.labels(path.with_suffix(".txt"))
    return sound.read(path, RATE), np.array([start for start, _, text in rows if "breath" not in text])


def excerpt(random: Generator, recording: Labelled, seconds: float, slowest: float = 0.72, fastest: float = 1.35) -> Labelled:
    samples, onsets = recording
    first = random.integers(max(1, len(samples) - int(seconds * RATE)))
    samples, speed = sound.faster(samples[first:first + int(seconds * RATE)], sound.log_uniform(random, slowest, fastest))
    onsets = (onsets - first / RATE) / speed
    return samples, onsets[(onsets >= 0) & (onsets < len(samples) / RATE)]


def mixed(random: Generator, one: Labelled, other: Labelled) -> Labelled:
    count = min(len(one[0]), len(other[0]))
    return sound.normalised(one[0][:count]) + sound.decibels(random, -6, 6) * sound.normalised(other[0][:count]), np.append(one[1], other[1])


def rhythm(random: Generator, seconds: float, shortest: float, longest: float) -> np.ndarray:
    times = np.cumsum(sound.log_uniform(random, shortest, longest) * random.choice([1, 1, 1, 2, 3, 4], 100))
    return (times + random.normal(0, 0.005, 100))[times < seconds - 0.1]


def drumming(random: Generator, strokes: list[np.ndarray], seconds: float) -> Labelled:
    samples, onsets = np.zeros(int(seconds * RATE), np.float32), rhythm(random, seconds, 0.07, 0.4)
    for first in (onsets * RATE).astype(int):
        stroke = strokes[random.integers(len(strokes))][:len(samples) - first]
        samples[first:first + len(stroke)] += sound.decibels(random, -20, 0) * stroke
    return samples, onsets


def trimmed(stroke: np.ndarray) -> np.ndarray:
    stroke = stroke[max(0, np.argmax(np.abs(stroke) > 0.1 * np.abs(stroke).max()) - 20):][:RATE]
    return stroke / np.abs(stroke).max() * np.linspace(1, 0, len(stroke), dtype=np.float32) ** 2


def tabla_strokes(learn: Path) -> list[np.ndarray]:
    return [trimmed(sound.read(path, RATE)) for path in sorted((learn / "tabla-strokes/mmiron").glob("*.flac"))]


def playing(random: Generator, seconds: float) -> Labelled:
    """Made-up plucked, or bowed and blown, notes: soft attacks, vibrato and ends that are no onsets."""
    samples, onsets = np.zeros(int((seconds + 3) * RATE), np.float32), rhythm(random, seconds, 0.11, 0.5)
    plucked, centre_hz, slope = random.random() < 0.35, sound.log_uniform(random, 90, 800), random.uniform(0.7, 2.2)
    attack = sound.log_uniform(random, 0.002, 0.012) if plucked else sound.log_uniform(random, 0.01, 0.07)
    release, step = sound.log_uniform(random, 0.015, 0.15), 0
    for start, length in zip(onsets, np.diff(onsets, append=seconds)):
        length = min(2, length * (1 if random.random() < 0.7 else random.uniform(0.5, 1)))
        times = np.arange(int((length + 5 * release) * RATE), dtype=np.float32) / RATE
        step = (step + random.choice([-5, -3, -2, -1, 1, 2, 3, 4]) + 9) % 19 - 9
        cents = 100 * step + (not plucked) * random.uniform(0, 50) * np.minimum(1, 4 * times) * np.sin(2 * np.pi * random.uniform(4.5, 7) * times)
        swell = np.exp(-times / random.uniform(0.1, 0.8)) if plucked else np.exp(0.2 * sound.wander(random, len(times), RATE / 8))
        envelope = (1 - np.exp(-times / attack)) * swell * np.exp(-np.maximum(0, times - length) / release)
        note = sound.tone(random, centre_hz * 2 ** (cents / 1200), RATE, slope) + 0.01 * sound.noise(random, len(times))
        samples[int(start * RATE):][:len(times)] += sound.decibels(random, -9, 0) * envelope * note
    return sound.in_room(random, samples[:int(seconds * RATE)], RATE), onsets


def clip(random: Generator, recording: Labelled, sureness: float = 1.2) -> Clip:
    samples = sound.spoiled(random, recording[0], RATE, rooms=0.2)
    samples = samples * 10 ** (0.2 * sound.wander(random, len(samples), 4 * RATE))
    features = engine.curve("melo_onset_features", samples, RATE).astype(np.float16)
    targets = bumps(recording[1], len(features), sureness)[:, None]
    weights = np.ones_like(targets)
    weights[:3] = weights[-5:] = 0
    return Clip("", features, targets, weights)


def pools(learn: Path, mixes: list[Labelled]) -> list[tuple[float, list[Clip]]]:
    random = np.random.default_rng(1)
    flutes, voices = ([labelled(path) for path in sorted((learn / name).glob("*.flac"))] for name in ("flute", "voice"))
    strokes = tabla_strokes(learn)

    def any_mix() -> Labelled:
        return excerpt(random, mixes[random.integers(len(mixes))], 6)

    return [(0.62, [clip(random, excerpt(random, mix, 12)) for mix in mixes for _ in range(16)]),
            (0.08, [clip(random, mixed(random, any_mix(), playing(random, 6) if i % 2 else any_mix())) for i in range(50)]),
            (0.08, [clip(random, excerpt(random, flute, 10, 0.45, 1.1), 1.5) for flute in flutes]),
            (0.05, [clip(random, excerpt(random, voice, 15, 0.7, 1.2), 2) for voice in voices for _ in range(4)]),
            (0.04, [clip(random, drumming(random, strokes, 6)) for _ in range(25)]),
            (0.13, [clip(random, playing(random, 6)) for _ in range(80)])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("learn", type=Path)
    parser.add_argument("--hold-out", type=int, help="leave out every second clip of onsets/, from this one")
    parser.add_argument("--steps", type=int, default=3500)
    parser.add_argument("-o", "--output", type=Path, default=engine.ROOT / "data/models/onsets.net")
    args = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(1)
    mixes = [labelled(path) for i, path in enumerate(sorted((args.learn / "onsets").glob("*.flac"))) if i % 2 != args.hold_out]
    network = Network(BANDS, CHANNELS, LAYERS)
    fit(network, pools(args.learn, mixes), args.steps, 12, 64)
    network.save(args.output)


if __name__ == "__main__":
    main()
