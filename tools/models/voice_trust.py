"""Fits data/models/voice-trust.net, the chance that a note is right, on singers that each network has not heard."""
from __future__ import annotations

import argparse
from pathlib import Path

import engine
import general_singing as singing
import general_sound as sound
import numpy as np
import torch
from general_singing import RATE
from network import Layer, Network
from sklearn.linear_model import LogisticRegression
from voice import NETWORKS, Noted, noted, varied


# Two labellers of one song agree on about three notes in four, so the labels are shaken as another's would differ.
LABELLER_SECONDS, LABELLER_CENTS, LABELLERS = 0.02, 15, 8


def judged(recording: Noted, options: str) -> tuple[np.ndarray, np.ndarray]:
    """The grounds of each note found, and whether it starts within 50 ms and 50 cents of each labeller's."""
    rows, notes = engine.curve("melo_note_ground_features", recording[0], RATE, f"drone=auto;{options}"), recording[1]
    rows = rows[rows[:, 0] > 0.1]  # an excerpt may start within a note
    late, sharp = np.random.default_rng(len(rows)).normal(size=(2, LABELLERS, 1, len(notes)))
    near = ((np.abs(rows[:, :1] - notes[:, 0] + LABELLER_SECONDS * late) <= 0.05)
            & (np.abs(1200 * np.log2(rows[:, 2:3] / notes[:, 2]) + LABELLER_CENTS * sharp) <= 50))
    return np.tile(rows[:, 3:], (LABELLERS, 1)), near.any(2).ravel()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("learn", type=Path)
    parser.add_argument("-o", "--output", type=Path, default=engine.ROOT / "data/models/voice-trust.net")
    args = parser.parse_args()
    random, drones, results = np.random.default_rng(4), singing.didjeridus(args.learn), []
    for network, path in zip(range(NETWORKS), sorted((args.learn / "voice").glob("*.flac"))):
        singer, option = noted(path), f"network={network}"
        results += [judged(singer, option), judged(singer, f"{option};deaf=yes")]
        for i in range(12):
            samples, notes = varied(random, singer, 40, 0.7, 1.6) if i < 8 else singing.singing(random, 20)
            samples = singing.over_drone(random, samples, np.median(notes[:, 2]), drones) if i == 0 else sound.spoiled(random, samples, RATE)
            results.append(judged((samples, notes), option))
    grounds, right = map(np.concatenate, zip(*results))
    model = LogisticRegression(C=0.3, max_iter=1000).fit(grounds, right)
    print(f"{right.mean():.3f} of {len(right)} right; weights {model.coef_[0].round(2)}")
    trust = Network(1, grounds.shape[1], [Layer(1, rectify=False)])
    trust.convolutions[0].weight.data = torch.tensor(model.coef_, dtype=torch.float32)[:, :, None, None]
    trust.convolutions[0].bias.data = torch.tensor(model.intercept_, dtype=torch.float32)
    trust.save(args.output)


if __name__ == "__main__":
    main()
