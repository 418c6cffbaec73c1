"""Fits data/models/voice-N.net, which mark where notes start and last. Each leaves out one labelled singer."""
from __future__ import annotations

import argparse
from pathlib import Path

import engine
import general_singing as singing
import general_sound as sound
import numpy as np
import torch
from general_fit import FRAME_RATE, Clip, Sequential, bumps, fit
from general_singing import RATE
from network import Layer, Network
from numpy.random import Generator

CUES, PITCH_CUES, FIRST_COLOUR, BANDS, NETWORKS = 32, 9, 16, 8, 4
LAYERS = [Layer(32, 3), *(Layer(32, 3, time_dilation=dilation, residual=True) for dilation in (2, 4, 8, 16, 1)), Layer(2, rectify=False)]
Noted = tuple[np.ndarray, np.ndarray]  # samples, and rows of start, end and Hz


def noted(path: Path) -> Noted:
    rows = [(start, end, float(text.split()[0])) for start, end, text in engine.labels(path.with_suffix(".txt")) if text[:1].isdigit()]
    return sound.read(path, RATE), np.array(rows)


def realigned(recording: Noted) -> Noted:
    """Bach10's notes start up to 100 ms late, so each goes back to where its pitch arrives."""
    hz, notes = engine.curve("melo_note_features", recording[0], RATE)[:, 0], recording[1].copy()
    for i, (start, _, note_hz) in enumerate(recording[1]):
        frames = np.arange(max(0, int(start * FRAME_RATE) - 15), int(start * FRAME_RATE) + 4)
        if len(away := frames[np.abs(hz[frames] / note_hz - 1) > 0.035]):
            notes[i, 0] = (away[-1] + 0.5) / FRAME_RATE
    notes[:-1, 1] = np.minimum(notes[:-1, 1], notes[1:, 0])
    return recording[0], notes


def varied(random: Generator, recording: Noted, seconds: int, slowest: float, fastest: float) -> Noted:
    first = random.integers(max(1, len(recording[0]) - seconds * RATE))
    samples, speed = sound.faster(recording[0][first:first + seconds * RATE], sound.log_uniform(random, slowest, fastest))
    return samples, (recording[1] - [first / RATE, first / RATE, 0]) * [1 / speed, 1 / speed, speed]


def clip(name: str, samples: np.ndarray, notes: np.ndarray, deviation: float) -> Clip:
    features = engine.curve("melo_note_features", samples, RATE, "drone=auto")[:, 1:].astype(np.float16)
    times = np.arange(len(features))[:, None] / FRAME_RATE
    targets = np.column_stack([bumps(notes[:, 0], len(features), deviation), ((times >= notes[:, 0]) & (times < notes[:, 1])).any(1)])
    return Clip(name, features, targets.astype(np.float16), np.tile(np.float16([1, 0.3]), (len(features), 1)))


def pools(learn: Path) -> list[tuple[float, list[Clip]]]:
    random, drones = np.random.default_rng(3), singing.didjeridus(learn)
    singers, flutes, violins = ([noted(path) for path in sorted((learn / name).glob("*.flac"))] for name in ("voice", "flute", "violin"))

    def heard(recording: Noted, deviation: float, name: str = "") -> Clip:
        samples, chance = recording[0], random.random()
        if chance < 0.15:
            samples = singing.over_drone(random, samples, np.median(recording[1][:, 2]), drones)
        return clip(name, sound.spoiled(random, samples, RATE) if chance > 0.5 else sound.coloured(random, samples, RATE, 2), recording[1], deviation)

    return [(0.38, [heard(varied(random, singer, 25, 0.65, 1.6), 2, str(i)) for i, singer in enumerate(singers) for _ in range(20)]),
            (0.40, [heard(singing.singing(random, 12), 2) for _ in range(500)]),
            (0.15, [heard(varied(random, flute, 15, 0.55, 1.1), 1.5) for flute in flutes for _ in range(2)]),
            (0.07, [heard(varied(random, violin, 20, 0.7, 1.5), 2) for violin in map(realigned, violins) for _ in range(4)])]


def vary(features: torch.Tensor) -> torch.Tensor:
    """Other vowels and microphones, and for some examples nothing but the pitch track."""
    batch = len(features)
    features[:, :, FIRST_COLOUR:FIRST_COLOUR + BANDS] += 0.2 * torch.randn(batch, 1, BANDS)
    features[:, :, PITCH_CUES + 1:] *= 1 + 0.15 * torch.randn(batch, 1, CUES - PITCH_CUES - 1)
    features[:, :, PITCH_CUES:] *= torch.rand(batch, 1, 1) > 0.15
    return features


def train(examples: list[tuple[float, list[Clip]]], left_out: int, steps: int) -> Network:
    torch.manual_seed(left_out)
    network = Sequential(1, CUES, LAYERS)
    fit(network, [(share, [each for each in clips if each.name != str(left_out)]) for share, clips in examples], steps, 16, 160, vary, left_out)
    return network


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("learn", type=Path)
    parser.add_argument("--steps", type=int, default=2500)
    parser.add_argument("-o", "--output", type=Path, default=engine.ROOT / "data/models")
    args = parser.parse_args()
    torch.set_num_threads(1)
    examples = pools(args.learn)
    for left_out in range(NETWORKS):
        train(examples, left_out, args.steps).save(args.output / f"voice-{left_out + 1}.net")


if __name__ == "__main__":
    main()
