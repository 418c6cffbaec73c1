"""Fits data/models/voicing.net, which says whether the tracker's pitch sounds, and whether it is right."""
from __future__ import annotations

import argparse
from pathlib import Path

import engine
import general_singing as singing
import general_sound as sound
import numpy as np
import torch
from general_fit import FRAME_RATE, Clip, Sequential, chances_of, fit
from general_singing import RATE
from network import Layer
from numpy.random import Generator

CUES = 16
LAYERS = [Layer(32, 3), Layer(32, 3, residual=True), Layer(32, 3, time_dilation=3, residual=True),
          Layer(32, 3, time_dilation=7, residual=True), Layer(2, rectify=False)]
# Samples, and rows of time and Hz: 0 Hz is unvoiced, and a negative one unknown.
Tracked = tuple[np.ndarray, np.ndarray]


def sung(path: Path) -> Tracked:
    return sound.read(path, RATE), np.loadtxt(path.with_suffix(".f0.csv"), delimiter=",", skiprows=1)


def played(path: Path) -> Tracked:
    """Note labels fix the pitch only inside notes, and silence only in breaths."""
    samples = sound.read(path, RATE)
    times = np.arange(0, len(samples) / RATE, 0.01)
    hz = np.full(len(times), -1.0)
    for start, end, text in engine.labels(path.with_suffix(".txt")):
        first = text.partition(" ")[0]
        edge = 0.08 if first == "breath" else min(0.1, max(0.02, 0.2 * (end - start)))
        hz[(times > start + edge) & (times < end - edge)] = float(first) if first[:1].isdigit() else -float(first != "breath")
    return samples, np.column_stack([times, hz])


def tones(random: Generator) -> Tracked:
    """Pure and rich tones over the whole compass, between silences and bursts of noise."""
    centre_hz, parts, track = sound.log_uniform(random, 45, 3000), [], []
    for _ in range(14):
        count, kind = int(FRAME_RATE * sound.log_uniform(random, 0.08, 1.2)) * RATE // FRAME_RATE, random.random()
        hz = np.clip(centre_hz * 2 ** (random.normal(0, 0.25) + random.choice([0, 0.02]) * sound.wander(random, count, RATE / 10)), 42, 3900)
        edges = np.minimum(1, np.minimum(np.arange(count), np.arange(count)[::-1]) / random.uniform(1, 200))
        part = sound.tone(random, hz, RATE, random.choice([0.5, 1, 2, 9])) if kind < 0.65 else (kind > 0.85) * sound.coloured(random, sound.noise(random, count), RATE, 4, random.uniform(-6, 1))
        parts.append(sound.decibels(random, -22, 0) * edges * part)
        track.append(hz[::RATE // FRAME_RATE] * (kind < 0.65))
        track[-1][0] = -1
    hz = np.concatenate(track)
    return np.concatenate(parts), np.column_stack([np.arange(len(hz)) / FRAME_RATE, hz])


def varied(random: Generator, recording: Tracked, slowest: float, fastest: float) -> Tracked:
    first = random.integers(max(RATE // 50, len(recording[0]) - 12 * RATE))
    samples, speed = sound.faster(recording[0][first:first + 12 * RATE], sound.log_uniform(random, slowest, fastest))
    return samples, (recording[1] - [first / RATE, 0]) * [1 / speed, speed]


def clip(samples: np.ndarray, track: np.ndarray, lowest_hz: float = 65, highest_hz: float = 1400, drone: str = "no") -> Clip:
    rows = engine.curve("melo_voicing_features", samples, RATE, f"lowest={lowest_hz};highest={highest_hz};drone={drone}")
    frames = np.round(track[:, 0] * FRAME_RATE).astype(int)
    known = (frames >= 0) & (frames < len(rows)) & (track[:, 1] >= 0)
    frames, hz = frames[known], track[known, 1]
    cents = np.abs(1200 * np.log2((rows[frames, 0] + 1e-6) / (hz + 1e-12)))
    targets, weights = np.zeros((2, len(rows), 2), np.float32)
    targets[frames] = np.column_stack([cents < 300, cents <= 50])
    weights[frames] = 1
    # A voice at the wrong pitch is an error whether or not it is shown; a drone in its place is best hidden.
    weights[frames[(hz > 0) & (cents > 50)], 0] = 0.3 if drone == "no" else 1
    return Clip("", rows[:, 1:], targets, weights)


def pools(learn: Path, singers: list[Tracked]) -> list[tuple[float, list[Clip]]]:
    random, drones = np.random.default_rng(2), singing.didjeridus(learn)
    players = [played(path) for path in sorted((learn / "flute").glob("*.flac"))[::2] + sorted((learn / "violin").glob("*.flac")) * 2]

    def plain(recording: Tracked, spoil: bool, drone: str = "no") -> Clip:
        samples, track = recording
        hz = track[track[:, 1] > 0, 1]
        samples = sound.spoiled(random, samples, RATE) if spoil else sound.coloured(random, samples, RATE, 2)
        lowest_hz = min(0.9 * hz.min(), random.choice([40, 65, 65, 65, 65, 100, 200]))
        return clip(samples * 10 ** (0.2 * sound.wander(random, len(samples), 3 * RATE)), track, max(40, lowest_hz), min(4000, max(1400, 1.2 * hz.max())), drone)

    def accompanied(recording: Tracked) -> Clip:
        samples, track = np.pad(recording[0], (0, 3 * RATE)), np.vstack([recording[1], [[len(recording[0]) / RATE + t, 0] for t in np.arange(0.1, 3, 0.02)]])
        return clip(singing.over_drone(random, samples, np.median(track[track[:, 1] > 0, 1]), drones), track, drone="yes")

    return [(0.42, [plain(varied(random, singer, 0.8, 1.4), False) for singer in singers for _ in range(12)]),
            (0.20, [plain(varied(random, singer, 0.8, 1.5), True, ("no", "yes")[i % 2]) for singer in singers for i in range(10)]),
            (0.22, [accompanied(varied(random, singer, 0.9, 1.4)) for singer in singers for _ in range(10)]),
            (0.08, [plain(varied(random, player, 0.5, 2), i % 2 == 0) for i, player in enumerate(players)]),
            (0.08, [plain(tones(random), i % 3 == 0) for i in range(70)])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("learn", type=Path)
    parser.add_argument("--hold-out", type=int, help="leave out every third singer, from this one, and score on those")
    parser.add_argument("--steps", type=int, default=2000)
    parser.add_argument("-o", "--output", type=Path, default=engine.ROOT / "data/models/voicing.net")
    args = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(2)
    singers = [sung(path) for path in sorted((args.learn / "pitch").glob("*.flac"))]
    network = Sequential(1, CUES, LAYERS)
    fit(network, pools(args.learn, [singer for i, singer in enumerate(singers) if i // 2 % 3 != args.hold_out]), args.steps, 24, 96)
    network.save(args.output)
    if held := [clip(*singer) for i, singer in enumerate(singers) if i // 2 % 3 == args.hold_out]:
        right = [((chances_of(network, each.features)[:, 0] > 0.5) == (each.targets[:, 0] > 0))[each.weights[:, 0] == 1] for each in held]
        print(f"voicing right in {np.concatenate(right).mean():.3f} of held-out frames")


if __name__ == "__main__":
    main()
