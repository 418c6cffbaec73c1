#!/usr/bin/python3
"""Fits the three networks of the flute and whistle profiles on a folder of labelled performances."""
from __future__ import annotations

import argparse
import pickle
import time
from collections.abc import Callable
from pathlib import Path

import engine
import flute_material as material
import numpy as np
import torch
from network import Layer, Network
from torch.nn import functional

CROP_FRAMES, CROP_TONES = 256, 32


def fit(network: Network, loss_of_batch: Callable[[], torch.Tensor], steps: int, rate: float, path: Path) -> None:
    optimiser = torch.optim.AdamW(network.parameters(), rate, weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, rate, total_steps=steps, pct_start=0.1)
    total = 0.0
    for step in range(1, steps + 1):
        loss = loss_of_batch()
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
        total += loss.item()
        if step % 200 == 0:
            print(f"{path.stem}: step {step}, loss {total / 200:.4f}, {time.process_time():.0f} s", flush=True)
            total = 0.0
    network.save(path)


def run_in_time(network: Network, values: torch.Tensor) -> torch.Tensor:
    """The same as the network's own forward pass when it has one bin, and several times quicker."""
    for layer, convolution, norm in zip(network.layers, network.convolutions, network.norms):
        reach, frames = layer.time_taps // 2 * layer.time_dilation, values.shape[1]
        padded = functional.pad(values, (0, 0, reach, reach))
        taps = torch.cat([padded[:, first:first + frames] for first in range(0, 2 * reach + 1, layer.time_dilation)], 2)
        result = functional.linear(taps, convolution.weight[..., 0].transpose(1, 2).flatten(1), convolution.bias)
        if layer.rectify:
            result = functional.batch_norm(result.flatten(0, 1), norm.running_mean, norm.running_var, norm.weight, norm.bias,
                                           training=True).relu().view_as(result)
        values = values + result if layer.residual else result
    return values


def crops(length: int, count: int, size: int) -> torch.Tensor:
    return torch.randint(length - size, (count, 1)) + torch.arange(size)


def joined(examples: list[material.Example], field: str) -> torch.Tensor:
    return torch.from_numpy(np.concatenate([getattr(example, field) for example in examples]))


def fit_frames(examples: list[material.Example], steps: int, folder: Path) -> None:
    frames, onsets, kinds = (joined(examples, field) for field in ("frames", "onsets", "kinds"))
    # Strikes are few and faint, and every roll depends on one.
    near_strike = functional.max_pool1d((kinds == material.STRIKE).float()[None], 5, 1, 2)[0]
    network = Network(1, material.FRAME_FEATURES, [
        Layer(48), *(Layer(48, 3, time_dilation=dilation, residual=True) for dilation in (1, 2, 4, 8, 16, 3, 1)),
        Layer(7, rectify=False)])

    def loss() -> torch.Tensor:
        chosen = crops(len(frames), 12, CROP_FRAMES)
        kept = torch.rand(len(chosen), 1, material.FRAME_FEATURES) > 0.04
        outputs = run_in_time(network, frames[chosen].float() * kept)
        weights = 1 + 1.5 * near_strike[chosen]
        return (weights * (4 * functional.binary_cross_entropy_with_logits(outputs[..., 6], onsets[chosen], reduction="none")
                           + functional.cross_entropy(outputs[..., :6].transpose(1, 2), kinds[chosen], reduction="none"))).mean()

    fit(network, loss, steps, 8e-3, folder / "flute-frames.net")


def fit_pitch(examples: list[material.Example], steps: int, folder: Path) -> None:
    spans, pitches = joined(examples, "spans"), joined(examples, "pitches")
    network = Network(material.PITCHES, material.SPAN_FEATURES, [Layer(32), Layer(16, bin_taps=5), Layer(1, bin_taps=3, rectify=False)])

    def loss() -> torch.Tensor:
        chosen = torch.randint(len(spans), (32,))
        wanted = torch.softmax(-0.5 * ((torch.arange(material.PITCHES) - pitches[chosen, None]) / 0.6) ** 2, 1)
        return functional.cross_entropy(network(spans[chosen].float()[None])[0], wanted)

    fit(network, loss, steps, 1e-2, folder / "flute-pitch.net")


def fit_context(performances: list[material.Performance], steps: int, folder: Path) -> None:
    random = np.random.default_rng(2)
    made = [material.context(performance, random) for _ in range(30) for performance in performances]
    features, tones = (torch.from_numpy(np.concatenate(part)) for part in zip(*made))
    network = Network(1, material.CONTEXT_FEATURES, [
        Layer(48, 3), *[Layer(48, 3, residual=True, dropout=0.15)] * 2, Layer(5, rectify=False, dropout=0.15)])

    def loss() -> torch.Tensor:
        chosen = crops(len(features), 16, CROP_TONES)
        outputs, wanted = network(features[chosen]).flatten(0, 1), tones[chosen].flatten(0, 1)
        return (functional.cross_entropy(outputs[:, :4], wanted[:, material.KIND].long())
                + functional.binary_cross_entropy_with_logits(outputs[:, 4], wanted[:, material.TRIPLET].float()))

    fit(network, loss, steps, 1e-2, folder / "flute-context.net")


def make_examples(performance: material.Performance, seed: int) -> list[material.Example]:
    random = np.random.default_rng(seed)
    versions = [performance, material.noise_alone(random)]
    versions += [material.spoilt(material.sped(performance, 2 ** random.uniform(-0.22, 0.3)), random) for _ in range(6)]
    versions += [material.replayed(performance, random), material.spoilt(material.replayed(performance, random), random)]
    return [material.example(version, random, 10 ** (random.uniform(-8, 3) / 20)) for version in versions]


def cached_examples(performance: material.Performance, seed: int, cache: Path | None) -> list[material.Example]:
    if not cache:
        return make_examples(performance, seed)
    path = cache / f"{performance.name}.pickle"
    if not path.exists():
        path.write_bytes(pickle.dumps(make_examples(performance, seed)))
    examples: list[material.Example] = pickle.loads(path.read_bytes())
    return examples


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--output", type=Path, default=engine.ROOT / "data/models")
    parser.add_argument("--hold-out", default="", help="leave out the recordings whose names start with this")
    parser.add_argument("--cache", type=Path, help="a folder in which to keep the features between runs")
    parser.add_argument("--steps", type=int, nargs=3, default=[5000, 5000, 1400], metavar=("FRAMES", "PITCH", "CONTEXT"),
                        help="0 leaves a network as it is")
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(1)
    kept = {seed: material.read(path) for seed, path in enumerate(sorted(arguments.folder.glob("*.flac")))
            if not (arguments.hold_out and path.name.startswith(arguments.hold_out))}
    examples = [example for seed, performance in kept.items() for example in cached_examples(performance, seed, arguments.cache)]
    frame_steps, pitch_steps, context_steps = arguments.steps
    if context_steps:
        fit_context(list(kept.values()), context_steps, arguments.output)
    if pitch_steps:
        # A flute's low notes have a weak first partial, so only synthesis shows the octave of a pure low tone.
        random = np.random.default_rng(3)
        pure = [material.example(material.replayed(performance, random), random) for _ in range(3) for performance in kept.values()]
        fit_pitch(examples + pure, pitch_steps, arguments.output)
    if frame_steps:
        fit_frames(examples, frame_steps, arguments.output)


if __name__ == "__main__":
    main()
