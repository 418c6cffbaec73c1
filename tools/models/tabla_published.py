#!/usr/bin/python3
"""Trains the published method's shipped model with melograph-cli, on phrases spliced from each instrument."""
from __future__ import annotations

import argparse
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import soundfile

import engine
import tabla_phrases as phrases

SECONDS = 12


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("learn", type=Path, help="the folder that holds tabla-strokes and tabla-text")
    parser.add_argument("--out", type=Path, default=engine.ROOT / "data/models/tabla-published.model")
    args = parser.parse_args()
    random = np.random.default_rng(1)
    real = [strokes for strokes in phrases.instruments(args.learn).values() if "Ke" in strokes]
    with tempfile.TemporaryDirectory() as folder:
        for index, solo in enumerate(2 * phrases.solos(args.learn)):
            # The paper's bands assume one tuning, so the strokes keep their own.
            tabla = {bol: [take[::2] for take in takes] for bol, takes in real[index % len(real)].items()}
            start = solo[random.integers(max(1, len(solo) - 100))][0] - 0.2
            played = [(time - start, bol) for (before, _), (time, bol) in zip(solo, solo[1:]) if 0.1 < time - start < SECONDS - 0.2 and time - before >= 0.03]
            played = [(time, "Dhun" if bol == "Dhin" and index % 3 == 0 else bol) for time, bol in played]  # no solo has Dhun
            made = phrases.splice(random, tabla, played, SECONDS)
            soundfile.write(f"{folder}/{index}.wav", made.samples / np.abs(made.samples).max(), phrases.RATE)
            Path(f"{folder}/{index}.txt").write_text("".join(f"{time:.4f}\t{time:.4f}\t{bol}\n" for time, bol in zip(made.times, made.bols)))
        subprocess.run([engine.ROOT / "build/app/melograph-cli", "train", folder, "--as", "tabla", "--method", "published", "-o", args.out], check=True)


if __name__ == "__main__":
    main()
