"""Fits data/models/beats.net, which marks the moments that sound like beats and names their tempo. It builds on onsets.net."""
from __future__ import annotations

import argparse
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import engine
import general_grooves as grooves
import general_sound as sound
import numpy as np
import torch
from general_band import ensemble, timekeeper
from general_fit import FRAME_RATE, Clip, Sequential, bumps, fit
from network import Layer, Network
from numpy.random import Generator
from onsets import RATE, Labelled, excerpt, tabla_strokes

# As in engine/analysis/general/beat-strength.c. A row holds two frames, which doubles the network's reach in time.
CUES, PAIR = 49, 2
TEMPI = 45 * 2 ** (np.arange(24) / 10)
LAYERS = [Layer(32), *(Layer(32, 3, time_dilation=dilation, residual=True) for dilation in (1, 2, 4, 8, 16, 32, 12, 24, 48, 6, 1)),
          Layer(PAIR + len(TEMPI), rectify=False)]
SONGS_IN_A_STYLE, TEMPO_OCTAVES, TEMPO_WEIGHT = 4, 0.1, 0.25
Pools = list[tuple[float, list[Clip]]]


def clip(random: Generator, name: str, recording: Labelled) -> Clip:
    samples, beats = recording
    features = engine.curve("melo_beat_features", sound.spoiled(random, samples, RATE, rooms=0.25), RATE).astype(np.float16)
    rows = len(features) // PAIR
    bpm = np.interp(np.arange(rows) * PAIR / FRAME_RATE, beats, 60 / np.gradient(beats))
    targets = np.hstack([bumps(beats, rows * PAIR, 2.5).reshape(rows, PAIR), np.exp(-0.5 * (np.log2(bpm[:, None] / TEMPI) / TEMPO_OCTAVES) ** 2)])
    weights = np.broadcast_to(np.float16([1] * PAIR + [TEMPO_WEIGHT] * len(TEMPI)), targets.shape)
    return Clip(name, features[:rows * PAIR].reshape(rows, -1), targets.astype(np.float16), weights)


def song_clip(seed: int, style: grooves.Style) -> Clip | None:
    random = np.random.default_rng([5, seed])
    song = grooves.song(random, style, 14)
    return song and clip(random, "", song)


def pools(learn: Path) -> Pools:
    styles = grooves.styles() * SONGS_IN_A_STYLE
    with ProcessPoolExecutor() as workers:
        songs = [song for song in workers.map(song_clip, range(len(styles)), styles) if song]
    random, strokes = np.random.default_rng(5), tabla_strokes(learn)
    mixes = [(sound.read(path, RATE), np.array([start for start, _, _ in engine.labels(path.with_suffix(".beats.txt"))]))
             for path in sorted((learn / "onsets").glob("*.flac"))]
    return [(0.1, [clip(random, str(i % 2), excerpt(random, mix, 14, 0.8, 1.25)) for i, mix in enumerate(mixes) for _ in range(10)]),
            (0.2, [clip(random, "", ensemble(random, strokes, 10)) for _ in range(400)]),
            (0.06, [clip(random, "", timekeeper(random, strokes, 10)) for _ in range(300)]),
            (0.64, songs)]


def vary(features: torch.Tensor) -> torch.Tensor:
    """Another balance of the registers."""
    return features * torch.exp(0.25 * torch.randn(len(features), 1, CUES)).repeat(1, 1, PAIR) + 0.1 * torch.randn_like(features)


def train(examples: Pools, steps: int, held_out: int | None) -> Network:
    torch.manual_seed(5)
    network = Sequential(1, PAIR * CUES, LAYERS)
    fit(network, [(share, [each for each in clips if each.name != str(held_out)]) for share, clips in examples], steps, 12, 380, vary)
    return network


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("learn", type=Path)
    parser.add_argument("--hold-out", type=int, help="leave out every second clip of onsets/, from this one")
    parser.add_argument("--steps", type=int, default=5000)
    parser.add_argument("-o", "--output", type=Path, default=engine.ROOT / "data/models/beats.net")
    args = parser.parse_args()
    torch.set_num_threads(1)
    train(pools(args.learn), args.steps, args.hold_out).save(args.output)


if __name__ == "__main__":
    main()
