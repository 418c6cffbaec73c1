"""Lays drones under the songs of a folder `voice`, for `../shared/score voice --data OUT/didjeridu` and the like."""
from __future__ import annotations

import argparse
import shutil
from pathlib import Path

import general_singing as singing
import general_sound as sound
import numpy as np
import soundfile
from general_singing import RATE


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("learn", type=Path, help="holds the didjeridu solos")
    parser.add_argument("songs", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--below", type=float, default=3, help="dB by which the drone is softer than the song (%(default)s)")
    args = parser.parse_args()
    random, sources = np.random.default_rng(6), singing.didjeridus(args.learn)
    for path in sorted(args.songs.glob("*.flac")):
        song, tonic_hz = sound.read(path, RATE), np.loadtxt(path.with_suffix(".txt"), usecols=2)[-1]
        drones = {"didjeridu": singing.didjeridu(random, sources, len(song)), "tambura": singing.tambura(random, tonic_hz / 2 ** int(tonic_hz / 260), len(song))}
        for name, drone in drones.items():
            folder, mix = args.output / name / "voice", song + 10 ** (-args.below / 20) * sound.normalised(drone)
            folder.mkdir(parents=True, exist_ok=True)
            soundfile.write(folder / path.name, 0.9 * mix / np.abs(mix).max(), RATE)
            shutil.copy(path.with_suffix(".txt"), folder)


if __name__ == "__main__":
    main()
