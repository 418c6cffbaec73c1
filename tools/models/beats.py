"""Fits data/models/beats.net, which marks the moments that sound like beats. It builds on onsets.net."""
from __future__ import annotations

import argparse
from pathlib import Path

import engine
import general_sound as sound
import numpy as np
import torch
from general_band import ensemble
from general_fit import Clip, Sequential, bumps, fit
from network import Layer, Network
from onsets import RATE, Labelled, excerpt, tabla_strokes

CUES = 17
LAYERS = [Layer(16, 5), *(Layer(16, 3, time_dilation=dilation, residual=True) for dilation in (2, 4, 8, 16, 32, 24, 3)), Layer(1, rectify=False)]


def pools(learn: Path) -> list[tuple[float, list[Clip]]]:
    random, strokes = np.random.default_rng(5), tabla_strokes(learn)

    def clip(name: str, recording: Labelled) -> Clip:
        features = engine.curve("melo_beat_features", sound.spoiled(random, recording[0], RATE, rooms=0.15), RATE).astype(np.float16)
        targets = bumps(recording[1], len(features), 2.5)[:, None]
        return Clip(name, features, targets, np.ones_like(targets))

    mixes = [(sound.read(path, RATE), np.array([start for start, _, _ in engine.labels(path.with_suffix(".beats.txt"))]))
             for path in sorted((learn / "onsets").glob("*.flac"))]
    return [(0.3, [clip(str(i % 2), excerpt(random, mix, 12, 0.75, 1.3)) for i, mix in enumerate(mixes) for _ in range(10)]),
            (0.7, [clip("", ensemble(random, strokes, 8)) for _ in range(400)])]


def vary(features: torch.Tensor) -> torch.Tensor:
    """Another balance of the registers."""
    return features * torch.exp(0.25 * torch.randn(len(features), 1, CUES)) + 0.1 * torch.randn_like(features)


def train(examples: list[tuple[float, list[Clip]]], steps: int, held_out: int | None) -> Network:
    torch.manual_seed(5)
    network = Sequential(1, CUES, LAYERS)
    fit(network, [(share, [each for each in clips if each.name != str(held_out)]) for share, clips in examples], steps, 12, 350, vary)
    return network


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("learn", type=Path)
    parser.add_argument("--hold-out", type=int, help="leave out every second clip of onsets/, from this one")
    parser.add_argument("--steps", type=int, default=1200)
    parser.add_argument("-o", "--output", type=Path, default=engine.ROOT / "data/models/beats.net")
    args = parser.parse_args()
    torch.set_num_threads(1)
    train(pools(args.learn), args.steps, args.hold_out).save(args.output)


if __name__ == "__main__":
    main()
