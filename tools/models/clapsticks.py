"""Fits data/models/clapsticks.net: clapsticks.py LEARN_FOLDER"""
from __future__ import annotations

import sys
from pathlib import Path

import numpy as np
import torch
from scipy import ndimage
from torch.nn import functional

import engine
from didjeridu_mixes import HOP, RATE, Material, Mixer, gain
from network import Layer, Network

SECONDS, CLIPS, STEPS, BATCH = 4, 600, 2200, 48
CONTEXT, CROP = 10, 28
LAYERS = [Layer(16, 3, 3, pool=3), Layer(16, 3, 3, pool=2), Layer(32, 5, flatten=True),
          Layer(32, 3, time_dilation=3, residual=True), Layer(1, rectify=False)]


def song(mixer: Mixer) -> tuple[np.ndarray, np.ndarray]:
    """The network's inputs, and 1 in each frame where a stick strikes."""
    count = SECONDS * RATE
    samples, struck = 1e-4 * mixer.noise(count), np.zeros(count // HOP + 1, np.float32)
    if mixer.chance(0.85):
        samples += mixer.coloured(mixer.excerpt(mixer.material.solos, count, 15, 26), 5)
    if mixer.chance(0.65):
        samples += mixer.coloured(mixer.singing(count), 4) * gain(mixer.random.uniform(-10, 5))
    if mixer.chance(0.65):
        sticks, starts = mixer.sticks(count)
        samples += sticks * max(samples.std(), 0.1) * gain(mixer.random.uniform(0, 22))
        struck[np.round(np.array(starts) / HOP).astype(int)] = 1
    return engine.curve("melo_stick_features", mixer.in_the_field(samples), RATE), struck


def songs(material: Material, count: int, seed: int) -> tuple[torch.Tensor, torch.Tensor]:
    mixer = Mixer(material, seed)
    inputs, struck = zip(*(song(mixer) for _ in range(count)))
    return torch.from_numpy(np.concatenate(inputs)), torch.from_numpy(np.concatenate(struck))


@torch.no_grad()
def chances(network: Network, inputs: torch.Tensor) -> np.ndarray:
    network.eval()
    return torch.cat([network(part[None])[0, :, 0] for part in inputs.split(4010)]).sigmoid().numpy()


def fit(inputs: torch.Tensor, struck: torch.Tensor) -> Network:
    network, random = Network(24, 3, LAYERS), np.random.default_rng(0)
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 6e-3, total_steps=STEPS)
    near = torch.from_numpy(ndimage.maximum_filter1d(struck.numpy(), 3))
    counted = 1 - near + struck
    # Most frames are easy, so crops centre on strokes and on whatever else rises or fools the network.
    lure = inputs[:, 0::3].clamp(min=0).mean(dim=1).numpy().astype(float) ** 2
    for step in range(STEPS):
        if step in (STEPS // 3, 2 * STEPS // 3):
            lure = lure / lure.sum() + (fooled := chances(network, inputs) * (1 - near.numpy())) / fooled.sum()
        if step % (STEPS // 3) == 0:
            lure = lure * (1 - near.numpy())
            cumulative = np.cumsum(0.7 * lure / lure.sum() + 0.3 * (struck / struck.sum()).numpy())
        centres = np.searchsorted(cumulative, random.random(BATCH)) + random.integers(-3, 4, BATCH)
        frames = torch.from_numpy((centres[:, None] + np.arange(CROP) - CROP // 2) % len(inputs))
        inner = frames[:, CONTEXT - 3:3 - CONTEXT]
        odds = network.train()(inputs[frames])[:, CONTEXT - 3:3 - CONTEXT, 0]
        optimiser.zero_grad()
        functional.binary_cross_entropy_with_logits(odds, struck[inner], counted[inner]).backward()
        optimiser.step()
        schedule.step()
    return network


def main() -> None:
    torch.manual_seed(0)
    torch.set_num_threads(1)
    learn = Path(sys.argv[1])
    network = fit(*songs(Material.read(learn, False), CLIPS, 1))
    network.eval().save(engine.ROOT / "data/models/clapsticks.net")
    inputs, struck = songs(Material.read(learn, True), 100, 2)
    heard = chances(network, inputs)
    peaks, right = heard == ndimage.maximum_filter1d(heard, 9), ndimage.maximum_filter1d(struck.numpy(), 5) > 0
    for low, high in ((0.1, 0.3), (0.3, 0.5), (0.5, 0.7), (0.7, 0.9), (0.9, 1.0)):
        found = peaks & (heard > low) & (heard <= high)
        print(f"held out, {low} to {high}: {(found & right).sum()} right of {found.sum()} found; {struck.sum():.0f} struck")


if __name__ == "__main__":
    main()
