"""Fits a network that marks frames, on random stretches of cached features."""
from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import torch
from network import Network
from torch.nn import functional

FRAME_RATE = 100


@dataclass
class Clip:
    """Arrays with a row for each frame. A weight of 0 leaves a target unknown."""

    name: str
    features: np.ndarray
    targets: np.ndarray
    weights: np.ndarray


class Sequential(Network):
    """A network over time alone. PyTorch trains it faster as one-dimensional convolutions."""

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        values = inputs.transpose(1, 2).contiguous()
        for layer, convolution, norm in zip(self.layers, self.convolutions, self.norms):
            sums = functional.conv1d(values, convolution.weight[..., 0], convolution.bias, 1, convolution.padding[0], layer.time_dilation)
            sums = norm(sums[:, :, None])[:, :, 0].relu() if layer.rectify else sums
            values = values + sums if layer.residual else sums
        return values.transpose(1, 2)


def bumps(times: np.ndarray, frames: int, deviation: float) -> np.ndarray:
    """A bell of height 1 at each time, `deviation` frames wide."""
    if not len(times):
        return np.zeros(frames, np.float32)
    return np.exp(-0.5 * (np.abs(np.arange(frames)[:, None] - FRAME_RATE * times).min(1) / deviation) ** 2).astype(np.float32)


def fit(network: Network, pools: list[tuple[float, list[Clip]]], steps: int, batch: int, frames: int,
        vary: Callable[[torch.Tensor], torch.Tensor] = lambda features: features, seed: int = 0) -> None:
    """Each pool of clips comes with its share of the examples."""
    random = np.random.default_rng(seed)
    clips = [[clip for clip in pool if len(clip.features) > frames] for _, pool in pools]
    chances = np.concatenate([share * (lengths := np.sqrt([len(clip.features) for clip in pool])) / lengths.sum()
                              for (share, _), pool in zip(pools, clips)])
    flat = [clip for pool in clips for clip in pool]
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 8e-3, total_steps=steps, pct_start=0.1)
    network.train()
    for picks in random.choice(len(flat), (steps, batch), p=chances / chances.sum()):
        spans = [(flat[i], random.integers(len(flat[i].features) - frames)) for i in picks]
        features, targets, weights = (torch.from_numpy(np.stack([getattr(clip, part)[at:at + frames] for clip, at in spans])).float()
                                      for part in ("features", "targets", "weights"))
        loss = functional.binary_cross_entropy_with_logits(network(vary(features)), targets, weights)
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
    network.eval()


@torch.no_grad()
def chances_of(network: Network, features: np.ndarray) -> np.ndarray:
    return torch.sigmoid(network(torch.from_numpy(features).float()[None]))[0].numpy()
