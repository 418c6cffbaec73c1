#!/usr/bin/python3
"""Fits the tabla profile's two networks and its table of which bol follows which."""
from __future__ import annotations

import argparse
from pathlib import Path

import numpy as np
import torch
from torch.nn import functional

import engine
import tabla_phrases as phrases
from network import Layer, Network

HOP_SECONDS = 0.005
CLIP_FRAMES = 200
NOT_TABLA = len(phrases.BOLS)
FAMILIES = np.array([2, 3, 0, 0, 0, 4, 1, 1, 1, 5])


def timbres(samples: np.ndarray, times: np.ndarray) -> np.ndarray:
    return engine.curve("melo_tabla_timbre_features", samples, phrases.RATE, " ".join(f"{time:.5f}" for time in times))


def fit(network: Network, inputs: torch.Tensor, targets: torch.Tensor, steps: int, batch: int, naming: bool) -> None:
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 4e-3, total_steps=steps)
    for _ in range(steps):
        chosen = torch.randint(len(inputs), (batch,))
        if naming:
            loss = functional.cross_entropy(network(inputs[chosen].float()[None])[0], targets[chosen], label_smoothing=0.03)
        else:
            loss = functional.binary_cross_entropy_with_logits(network(inputs[chosen].float())[..., 0], targets[chosen])
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
    network.eval()


def attack_clips(made: phrases.Phrase) -> tuple[np.ndarray, np.ndarray]:
    features = engine.curve("melo_tabla_attack_features", made.samples, phrases.RATE)
    distance = np.abs(np.arange(len(features))[:, None] - made.times / HOP_SECONDS).min(axis=1)
    whole = len(features) // CLIP_FRAMES * CLIP_FRAMES
    return (features[:whole].reshape(-1, CLIP_FRAMES, features.shape[1]).astype(np.float16),
            np.clip(2 - distance, 0, 1)[:whole].reshape(-1, CLIP_FRAMES).astype(np.float32))


def foreign_timbres(random: np.random.Generator, music: list[np.ndarray], count: int) -> np.ndarray:
    """The sharpest attacks of other music and of noise."""
    rows = []
    for index in range(count):
        samples = music[index % len(music)] if index % 12 else random.standard_normal(4 * phrases.RATE, np.float32)
        samples = np.interp(np.arange(0, len(samples), 2 ** random.uniform(-0.4, 0.4)), np.arange(len(samples)), samples).astype(np.float32)
        samples = phrases.recorded(random, samples[random.integers(len(samples) // 2):][:8 * phrases.RATE], [])
        rise = engine.curve("melo_tabla_attack_features", samples, phrases.RATE)[:, 24:].clip(0).sum(axis=1)
        peaks = phrases.signal.find_peaks(rise, distance=random.integers(15, 60))[0]
        rows.append(timbres(samples, peaks * HOP_SECONDS))
    return np.concatenate(rows).astype(np.float16)


def theka_timbres(random: np.random.Generator, learn: Path, copies: int) -> tuple[np.ndarray, list[int]]:
    """The model-labelled strokes of real thekas, retuned."""
    rows, bols = [], []
    for path in sorted((learn / "tabla-thekas").glob("*.model.txt")):
        samples, labels = phrases.load(path.with_name(path.name.replace(".model.txt", ".flac")), 30), engine.labels(path)
        known = [index for index, label in enumerate(labels) if label[2].title() in phrases.BOLS]
        for ratio in 2 ** random.uniform(-0.3, 0.5, copies):
            retuned = np.interp(np.arange(0, len(samples), ratio), np.arange(len(samples)), samples).astype(np.float32)
            rows.append(timbres(phrases.recorded(random, retuned, []), np.array([label[0] for label in labels]) / ratio)[known])
            bols += [phrases.BOLS.index(labels[index][2].title()) for index in known]
    return np.concatenate(rows).astype(np.float16), bols


def save_sequences(texts: list[phrases.Solo], path: Path) -> None:
    """The chance of each bol after each pair, smoothed towards shorter contexts, as a network of one layer."""
    size = len(phrases.BOLS)
    counts = np.zeros((size, size, size))
    for solo in texts:
        own = np.zeros_like(counts)
        bols = [phrases.BOLS.index(bol) for _, bol in solo]
        np.add.at(own, (bols[:-2], bols[1:-1], bols[2:]), 1)
        counts += own ** 0.75  # a composition that repeats its theme should not outvote the rest
    single = (counts.sum(axis=(0, 1)) + 60) / (counts.sum() + 60 * size)
    pairs = (counts.sum(axis=0) + 30 * single) / (counts.sum(axis=(0, 2))[:, None] + 30)
    triples = (counts + 10 * pairs) / (counts.sum(axis=2, keepdims=True) + 10)
    table = Network(1, size * size, [Layer(size, rectify=False)])
    with torch.no_grad():
        table.convolutions[0].weight.copy_(torch.tensor(triples.reshape(-1, size).T[:, :, None, None]))
        table.convolutions[0].bias.zero_()
    table.save(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("learn", type=Path, help="the folder that holds tabla-strokes and tabla-text")
    parser.add_argument("--out", type=Path, default=engine.ROOT / "data/models")
    parser.add_argument("--hold-out", nargs="*", default=[], help="instruments to leave out, and to score on")
    parser.add_argument("--phrases", type=int, default=2000)
    parser.add_argument("--attack-steps", type=int, default=2000)
    parser.add_argument("--naming-steps", type=int, default=3500)
    args = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(1)
    torch.set_flush_denormal(True)
    random = np.random.default_rng(1)
    real, texts = phrases.instruments(args.learn), phrases.solos(args.learn)
    melodies = phrases.other_music(args.learn, ("flute", "violin", "voice"))
    used = [strokes for name, strokes in real.items() if name not in args.hold_out]
    clips, rows, bols = [], [], []
    for index in range(args.phrases):
        made = phrases.phrase(random, used, texts, melodies, 7 if index % 8 else 1.01)
        if args.attack_steps and index < 1200:
            clips.append(attack_clips(made))
        rows.append(timbres(made.samples, made.times + random.normal(0, 0.0015, len(made.times))).astype(np.float16))
        bols += [phrases.BOLS.index(bol) for bol in made.bols]
    theka_rows, theka_bols = theka_timbres(random, args.learn, args.phrases // 150)
    rows.append(theka_rows)
    bols += theka_bols
    rows.append(foreign_timbres(random, melodies + 2 * phrases.other_music(args.learn, ("onsets",)), args.phrases // 12))
    bols += [NOT_TABLA] * len(rows[-1])
    save_sequences(texts, args.out / "tabla-sequences.net")

    namer = Network(1, rows[0].shape[1], [Layer(192), Layer(96, dropout=0.1), Layer(96, residual=True), Layer(NOT_TABLA + 1, rectify=False)])
    fit(namer, torch.tensor(np.concatenate(rows)), torch.tensor(bols), args.naming_steps, 256, naming=True)
    namer.save(args.out / "tabla-names.net")
    for name in args.hold_out:
        tests = [phrases.phrase(random, [real[name]], texts, [], 10) for _ in range(25)]
        heard = np.concatenate([namer(torch.tensor(timbres(t.samples, t.times))[None])[0, :, :NOT_TABLA].argmax(dim=1).numpy() for t in tests])
        truth = [phrases.BOLS.index(bol) for test in tests for bol in test.bols]
        confusion = np.zeros((5, 5), int)
        np.add.at(confusion, (FAMILIES[truth], FAMILIES[heard]), 1)
        print(f"{name}: {confusion.trace() / confusion.sum():.3f} of families right\n{confusion}", flush=True)
    if args.attack_steps:
        finder = Network(1, clips[0][0].shape[2], [Layer(32, 3), *(Layer(32, 3, time_dilation=d, residual=True) for d in (1, 2, 4, 8)), Layer(1, rectify=False)])
        fit(finder, *(torch.tensor(np.concatenate(part)) for part in zip(*clips)), args.attack_steps, 12, naming=False)
        finder.save(args.out / "tabla-attacks.net")


if __name__ == "__main__":
    main()
