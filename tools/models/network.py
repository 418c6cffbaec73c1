"""The networks that engine/learn/network.c runs, for training with PyTorch."""
from __future__ import annotations

import struct
from dataclasses import dataclass
from pathlib import Path

import torch
from torch import nn
from torch.nn import functional


@dataclass(frozen=True)
class Layer:
    """A zero-padded convolution; taps are odd. The engine is fastest when channels come in sixteens."""

    channels: int
    time_taps: int = 1
    bin_taps: int = 1
    time_dilation: int = 1
    bin_dilation: int = 1
    pool: int = 1
    flatten: bool = False
    rectify: bool = True
    residual: bool = False
    normalise: bool = True  # batch normalisation, folded into the weights on saving
    dropout: float = 0.0  # of this layer's input


class Network(nn.Module):
    """Maps [batch, frames, bins * channels] to [batch, frames, outputs], both laid out as bins of channels."""

    def __init__(self, bins: int, channels: int, layers: list[Layer]) -> None:
        super().__init__()
        self.bins, self.channels, self.layers = bins, channels, layers
        self.convolutions, self.norms = nn.ModuleList(), nn.ModuleList()
        for layer in layers:
            if layer.flatten:
                bins, channels = 1, bins * channels
            taps, dilation = (layer.time_taps, layer.bin_taps), (layer.time_dilation, layer.bin_dilation)
            padding = (taps[0] // 2 * dilation[0], taps[1] // 2 * dilation[1])
            self.convolutions.append(nn.Conv2d(channels, layer.channels, taps, padding=padding, dilation=dilation))
            self.norms.append(nn.BatchNorm2d(layer.channels) if layer.normalise and layer.rectify else nn.Identity())
            bins, channels = bins // layer.pool, layer.channels

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        batch, frames = inputs.shape[:2]
        values = inputs.reshape(batch, frames, self.bins, self.channels).permute(0, 3, 1, 2)
        for layer, convolution, norm in zip(self.layers, self.convolutions, self.norms):
            if layer.flatten:
                values = values.permute(0, 2, 3, 1).reshape(batch, frames, 1, -1).permute(0, 3, 1, 2)
            result = norm(convolution(functional.dropout(values, layer.dropout, self.training) if layer.dropout else values))
            result = functional.relu(result) if layer.rectify else result
            values = values + result if layer.residual else result
            if layer.pool > 1:
                values = functional.max_pool2d(values, (1, layer.pool))
        return values.permute(0, 2, 3, 1).reshape(batch, frames, -1)

    @torch.no_grad()
    def save(self, path: Path) -> None:
        parts = [b"MELONET1", struct.pack("<3I", self.bins, self.channels, len(self.layers))]
        for layer, convolution, norm in zip(self.layers, self.convolutions, self.norms):
            weights, biases = convolution.weight, convolution.bias
            if isinstance(norm, nn.BatchNorm2d):
                scale = norm.weight / torch.sqrt(norm.running_var + norm.eps)
                weights, biases = weights * scale[:, None, None, None], (biases - norm.running_mean) * scale + norm.bias
            parts.append(struct.pack("<9I", layer.channels, layer.time_taps, layer.bin_taps, layer.time_dilation,
                                     layer.bin_dilation, layer.pool, layer.flatten, layer.rectify, layer.residual))
            parts += [tensor.detach().contiguous().numpy().astype("<f4").tobytes() for tensor in (weights.permute(2, 3, 1, 0), biases)]
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(b"".join(parts))
