"""Fits data/models/didjeridu.net: didjeridu.py LEARN_FOLDER"""
from __future__ import annotations

import sys
from pathlib import Path

import numpy as np
import torch
from scipy import ndimage, signal
from torch.nn import functional

import engine
from didjeridu_labels import CALL, HZ, MEASURED, PULSE, SOUNDING, TOOT, UNSURE, label
from didjeridu_mixes import HOP, RATE, Material, Mixer, faster, gain, loudness
from network import Layer, Network

FRAMES, CLIPS, STEPS, BATCH, CROP = 400, 1900, 3600, 16, 128
COUNT = FRAMES * HOP
LAYERS = [Layer(48, 3), *(Layer(48, 3, time_dilation=step, residual=True) for step in (1, 2, 4, 8, 12)),
          Layer(4, rectify=False)]
Clip = tuple[np.ndarray, np.ndarray, float]  # samples, a row of labels for each frame, the drone's pitch


class Player(Mixer):
    """Plays real solos as they are, or imposes accents, inflections, toots, calls and rests on a steady drone."""

    def __init__(self, material: Material, seed: int) -> None:
        super().__init__(material, seed)
        self.solos = [(solo / loudness(solo), *label(solo)) for solo in material.solos]

    def real(self, steady: bool) -> Clip:
        for _ in range(60):
            solo, labels, hz = self.solos[self.random.integers(len(self.solos))]
            speed = int(np.clip(round(20 * self.between(52, 106) / hz), 15, 26))
            first = int(self.random.integers(len(labels) - FRAMES * speed // 20 - 2))
            part = labels[first:first + FRAMES * speed // 20 + 1]
            if (part[:, SOUNDING] == 1).mean() > 0.6 and not (steady and (part[:, PULSE] != 0).sum() > 12):
                break
        moved = part[np.arange(FRAMES) * speed // 20].copy()
        moved[moved[:, PULSE] == 1, PULSE] = 0
        moved[np.minimum(np.flatnonzero(part[:, PULSE] == 1) * 20 // speed, FRAMES - 1), PULSE] = 1
        return faster(solo[first * HOP:][:(len(part) + 1) * HOP], speed)[:COUNT], moved, hz * speed / 20

    def tone(self, hz: np.ndarray, harmonics: int, slope: float, even: float) -> np.ndarray:
        turn = np.linspace(0, 2 * np.pi, 1024)
        cycle = sum(k**-slope * (1 if k % 2 else even) * self.between(0.6, 1.6) * np.sin(k * turn + self.random.uniform(0, 6))
                    for k in range(1, harmonics + 1))
        return np.interp(2 * np.pi * np.cumsum(hz) / RATE % (2 * np.pi), turn, cycle / np.std(cycle))

    def synthetic(self) -> Clip:
        hz, labels = self.between(48, 108), np.zeros((FRAMES, 4), np.float32)
        labels[:, SOUNDING] = 1
        drone = self.tone(hz * (1 + self.between(0.0005, 0.006) * self.wander(COUNT, 4)), int(self.between(9, 45)), self.between(0.8, 1.8), self.between(0.2, 1))
        return drone * gain(self.random.uniform(0, 0.8) * self.wander(COUNT, 3)), labels, hz

    def rhythm(self) -> np.ndarray:
        frames = np.cumsum(self.between(13, 40) * self.random.choice([1, 1, 1, 2, 2, 3], 40) * self.random.uniform(0.95, 1.05, 40)).astype(int)
        return frames[frames < FRAMES - 10]

    def accent(self, samples: np.ndarray, labels: np.ndarray) -> np.ndarray:
        starts, time = self.rhythm(), np.arange(COUNT) / RATE
        attack, decay, depth, dip = self.between(0.004, 0.04), self.between(0.05, 0.5), self.between(4.5, 18), self.between(0.025, 0.12)
        shape, dips = np.zeros(COUNT), self.chance(0.35)
        for start in starts * HOP / RATE:
            since, strength = time - start + attack / 4, self.random.uniform(0.7, 1)
            risen = np.clip(since / attack, 0, 1)
            if dips:
                shape -= strength * np.clip(1 + since / dip, 0, 1) * (1 - risen)
            else:
                shape = shape * (1 - risen) + risen * strength * np.exp(-np.maximum(since - attack, 0) / decay)
        for start in starts:
            labels[max(0, start - 6):start + 7, PULSE] = 0
        labels[starts[labels[starts, SOUNDING] == 1], PULSE] = 1
        shape = shape + dips
        envelope = gain(depth * (shape - 1)) if self.chance(0.5) else gain(-depth) + (1 - gain(-depth)) * np.clip(shape, 0, 1)
        if self.chance(0.7):
            return samples * envelope
        # The mouth alone: the upper partials change and the level does not.
        low = signal.sosfiltfilt(signal.butter(2, self.between(120, 400), fs=RATE, output="sos"), samples)
        shaped = low + (samples - low) * envelope**1.6 * 1.5
        return shaped * np.sqrt((ndimage.uniform_filter1d(samples**2, 800).clip(0) + 1e-4) / (ndimage.uniform_filter1d(shaped**2, 800).clip(0) + 1e-4))

    def interrupt(self, samples: np.ndarray, labels: np.ndarray, hz: float, kind: int) -> np.ndarray:
        """A toot, a call, or for SOUNDING a rest."""
        first = int(self.random.integers(20, FRAMES - 30))
        end = min(FRAMES, first + int(self.between(*{TOOT: (9, 90), CALL: (20, 100), SOUNDING: (15, 250)}[kind])))
        gate = np.zeros(COUNT)
        gate[first * HOP:end * HOP] = 1
        gate = ndimage.uniform_filter1d(gate, int(self.between(100, 500)))
        level = samples[first * HOP:end * HOP].std()
        labels[first - 5:end + 5, PULSE] = 0
        labels[first:end, TOOT:] = 0
        if kind == CALL:
            # The voice throttles the flow that the lips chop, so the two multiply (Fletcher 1996).
            voice = self.tone(self.between(150, 650) * np.exp(0.07 * self.wander(COUNT, 3)), 3, 1.5, 1)
            opening = np.maximum(0, signal.sosfilt(signal.butter(2, 3 * hz, fs=RATE, output="sos"), samples))
            samples = samples + gate * voice * opening / (opening.std() + 1e-6) * level * self.between(0.3, 1.1)
            labels[first - 2:first + 3, PULSE] = UNSURE
        elif kind == TOOT:
            toot = self.tone(hz * self.random.uniform(1.85, 3.1) * (1 + self.between(0.001, 0.006) * self.wander(COUNT, 5)), 8, self.between(1.3, 3), self.between(0.15, 1))
            samples = samples * (1 - gate) + gate * toot * level * gain(self.random.uniform(-2, 10))
            labels[first, PULSE] = 1
        else:
            samples = samples * (1 - gate)
        labels[first:end, kind] = kind != SOUNDING
        if end < FRAMES and kind != CALL:
            labels[end, PULSE] = labels[end, SOUNDING] == 1
        return samples

    def song(self) -> tuple[np.ndarray, np.ndarray, float]:
        """The mix, its labels and its pitch, which is 0 for a song with no didjeridu."""
        if self.chance(0.14):
            voice = self.coloured(self.excerpt(self.material.singers, COUNT, 10, 21), 4)
            return self.in_the_field(voice), np.zeros((FRAMES, 4), np.float32), 0
        imposed = self.chance(0.6)
        samples, labels, hz = self.synthetic() if imposed and self.chance(0.25) else self.real(imposed)
        if imposed and self.chance(0.85):
            samples = self.accent(samples, labels)
        for kind, share in ((CALL, 0.15), (TOOT, 0.2), (SOUNDING, 0.3)):
            if self.chance(share) and (labels[:, SOUNDING] == 1).all() and not labels[:, TOOT].any():
                samples = self.interrupt(samples, labels, hz, kind)
        samples = self.coloured(samples, 4)
        samples /= loudness(samples)
        if self.chance(0.8):
            samples += self.coloured(self.singing(COUNT), 3) * gain(self.random.uniform(-10, 6))
        if self.chance(0.6):
            samples += self.sticks(COUNT)[0] * gain(self.random.uniform(0, 20))
        return self.in_the_field(samples), labels, hz


def songs(material: Material, count: int, seed: int) -> tuple[torch.Tensor, torch.Tensor]:
    player, inputs, targets, lost = Player(material, seed), [], [], []
    for _ in range(count):
        samples, labels, hz = player.song()
        frames = engine.curve("melo_drone_features", samples, RATE)[:FRAMES]
        astray = (frames[:, HZ] == 0) | (abs(frames[:, HZ] - hz) > 0.1 * hz) & (hz > 0)
        lost += [astray[labels[:, SOUNDING] == 1]]
        labels[astray] = labels[:4] = labels[-4:] = UNSURE
        if not astray.all():
            inputs.append(frames[:, MEASURED:])
            targets.append(labels)
    print(f"the pitch is lost in {np.concatenate(lost).mean():.1%} of the drone", flush=True)
    return torch.from_numpy(np.stack(inputs)), torch.from_numpy(np.stack(targets))


class TimeNetwork(Network):
    """The same network, run as matrix products, which train faster."""

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        values, frames = inputs, inputs.shape[1]
        for layer, convolution, norm in zip(self.layers, self.convolutions, self.norms):
            padded = functional.pad(values, (0, 0, convolution.padding[0], convolution.padding[0]))
            taps = torch.cat([padded[:, tap * layer.time_dilation:][:, :frames] for tap in range(layer.time_taps)], dim=2)
            result = functional.linear(taps.flatten(0, 1), convolution.weight[..., 0].transpose(1, 2).flatten(1), convolution.bias)
            if layer.rectify:
                result = functional.batch_norm(result, norm.running_mean, norm.running_var, norm.weight, norm.bias, self.training).relu()
            values = result.unflatten(0, (-1, frames)) + (values if layer.residual else 0)
        return values


def fit(inputs: torch.Tensor, labels: torch.Tensor) -> Network:
    targets, counted = labels.clamp(min=0), (labels >= 0).float()
    # A pulse is a plateau of three frames, and those beside it do not count: rules and ears differ by that much.
    pulses = targets[:, None, :, PULSE].clone()
    plateau, skirt = (functional.max_pool1d(pulses, width, 1, width // 2)[:, 0] for width in (3, 5))
    targets[:, :, PULSE] = plateau
    counted[:, :, PULSE] *= 3 * (1 - skirt + plateau)
    network = TimeNetwork(1, inputs.shape[2], LAYERS)
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.1)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 6e-3, total_steps=STEPS)
    for _ in range(STEPS):
        clips, first = torch.randint(len(inputs), (BATCH,)), int(torch.randint(FRAMES - CROP, ()))
        crop = (clips, slice(first, first + CROP))
        optimiser.zero_grad()
        functional.binary_cross_entropy_with_logits(network(inputs[crop]), targets[crop], counted[crop]).backward()
        optimiser.step()
        schedule.step()
    return network.eval()


@torch.no_grad()
def report(network: Network, inputs: torch.Tensor, targets: torch.Tensor) -> None:
    heard, labels = network(inputs).sigmoid().reshape(-1, 4).numpy(), targets.reshape(-1, 4).numpy()
    for name, column in (("sounding", SOUNDING), ("toot", TOOT), ("call", CALL)):
        found, true = (heard[:, column] > 0.5) & (labels[:, column] >= 0), labels[:, column] == 1
        print(f"held out, {name} frames: precision {true[found].mean():.3f}, recall {found[true].mean():.3f}")
    pulse, right = heard[:, PULSE], ndimage.maximum_filter1d(labels[:, PULSE], 11) == 1
    peaks = (pulse == ndimage.maximum_filter1d(pulse, 15)) & (right | (ndimage.minimum_filter1d(labels[:, PULSE], 5) == 0))
    for low, high in ((0.3, 0.4), (0.4, 0.5), (0.5, 0.6), (0.6, 0.7), (0.7, 0.9), (0.9, 1.0)):
        found = peaks & (pulse > low) & (pulse <= high)
        print(f"held out, pulses {low} to {high}: {(found & right).sum()} right of {found.sum()} found; {(labels[:, PULSE] == 1).sum()} played")


def main() -> None:
    torch.manual_seed(0)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    learn = Path(sys.argv[1])
    network = fit(*songs(Material.read(learn, False), CLIPS, 1))
    network.save(engine.ROOT / "data/models/didjeridu.net")
    report(network, *songs(Material.read(learn, True), 120, 2))


if __name__ == "__main__":
    main()
