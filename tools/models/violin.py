"""Trains data/models/violin.net, which says of each point of a pitch track whether a string is being bowed there
and whether a note starts.

    violin.py ../shared/recordings/learn/violin
"""
from __future__ import annotations

import argparse
import io
import struct
from pathlib import Path

import numpy as np
import soundfile
import torch
from scipy import signal
from torch.nn import functional

import engine
import violin_playing as playing
from network import Layer, Network

HOP_SECONDS = 192 / playing.RATE
FEATURES = 88
CLIP_SECONDS = 12
HELD_OUT = "09-"  # this chorale, and all the solo Bach, are kept for choosing settings
LABEL_LAG = 0.04  # by which Bach10's onsets follow the sound
LAYERS = [Layer(48), *(Layer(48, 3, time_dilation=step, residual=True) for step in (1, 2, 4, 8, 16)), Layer(32, 3), Layer(2, rectify=False)]
Bank = list[tuple[float, np.ndarray]]


class TimeNetwork(Network):
    """The same network with time as the last axis, where PyTorch convolves more than twice as fast."""

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        values = inputs.transpose(1, 2).contiguous()[:, :, None]
        for layer, convolution, norm in zip(self.layers, self.convolutions, self.norms):
            result = norm(functional.conv2d(values, convolution.weight.transpose(2, 3).contiguous(), convolution.bias,
                                            padding=convolution.padding[::-1], dilation=convolution.dilation[::-1]))
            result = functional.relu(result) if layer.rectify else result
            values = values + result if layer.residual else result
        return values[:, :, 0].transpose(1, 2)


def midi_of(hz: np.ndarray | float) -> np.ndarray:
    return 69 + 12 * np.log2(hz / 440)


def chorales(folder: Path) -> list[tuple[np.ndarray, list[tuple[float, float, float]]]]:
    """Each Bach10 stem at twice the working rate, with its notes."""
    found = []
    for path in sorted(folder.glob("*.flac")):
        if not path.name.startswith(HELD_OUT):
            samples, rate = soundfile.read(path)
            notes = [(a - LABEL_LAG, b - LABEL_LAG, float(midi_of(float(text.split()[0])))) for a, b, text in engine.labels(path.with_suffix(".txt"))]
            found.append((signal.resample_poly(samples, 2 * playing.RATE, rate), notes))
    return found


def sound_font_notes(path: Path) -> Bank:
    """The solo violin and viola samples of an SF3 file."""
    data, bank = path.read_bytes(), []
    samples_at, headers_at = data.find(b"smpl") + 8, data.rfind(b"shdr") + 8
    for index in range(struct.unpack_from("<I", data, headers_at - 4)[0] // 46):
        name, start, end, _, _, rate, midi, cents = struct.unpack_from("<20s5IBb", data, headers_at + 46 * index)
        if name.startswith((b"Violin ", b"Viola ")):
            samples = signal.resample_poly(soundfile.read(io.BytesIO(data[samples_at + start:samples_at + end]))[0], 2 * playing.RATE, rate)[3000:]
            spectrum = np.abs(np.fft.rfft(samples, 1 << 17)) ** 0.5
            # A header's root key may be an octave out.
            near = np.concatenate([midi - cents / 100 + octave + np.linspace(-0.5, 0.5, 21) for octave in (-12, 0, 12)])
            bins = np.minimum(440 * 2 ** ((near[:, None] - 69) / 12) * np.arange(1, 6) * (1 << 16) / playing.RATE, 1 << 16).astype(int)
            bank.append((float(near[np.argmax(spectrum[bins] @ (0.85 ** np.arange(5)))]), samples / samples.std()))
    return bank


def labelled(sound: np.ndarray, notes: list[playing.Note], slack: float) -> np.ndarray:
    """Rows of features, then the targets for bowing and for a start, then the weight of the first."""
    rows = engine.curve("melo_violin_training_rows", sound, playing.RATE)
    time, midi = rows[:, 0] * HOP_SECONDS, midi_of(rows[:, 1])
    bowed, start, unsure = np.zeros(len(rows)), np.zeros(len(rows)), np.zeros(len(rows), bool)
    for note in notes:
        near = np.flatnonzero((time > note.start - 0.1) & (time < note.end + 0.1))
        since = time[near] - note.start
        played = note.contour[np.clip((since * 1000).astype(int), 0, len(note.contour) - 1)] if len(note.contour) else note.midi
        off = np.abs(midi[near] - note.midi)
        # The wrong pitch of a rough start belongs to no note.
        on = (off < 0.55) | ((np.abs(midi[near] - played) < 0.55) & (bool(note.joined) | (since > 0.08) | (off < 0.7)))
        bowed[near[on & (since >= 0) & (time[near] < note.end)]] = 1
        start[near] = np.maximum(start[near], on * np.exp(-0.5 * ((since - 0.008) / (0.018 + slack / 5)) ** 2))
        unsure[near[(np.abs(midi[near] - note.midi) < 1) & ((np.abs(since) < slack) | (np.abs(time[near] - note.end) < slack))]] = True
    return np.column_stack([rows[:, 2:], bowed, start, ~unsure]).astype(np.float16)


def examples(folder: Path, sound_font: Path, clips: int, seed: int) -> np.ndarray:
    random, stems, parts = np.random.default_rng(seed), chorales(folder), []
    cut = [(midi, samples[int((a + 0.1) * 2 * playing.RATE):int((b - 0.06) * 2 * playing.RATE)]) for samples, notes in stems for a, b, midi in notes if b - a > 0.4]
    bank = [(midi, samples / samples.std()) for midi, samples in cut] + 5 * sound_font_notes(sound_font)
    for clip in range(clips):
        if clip % 6 == 0:
            samples, real = stems[random.integers(len(stems))]
            shift = random.uniform(-6, 7)
            speed = 2 ** (shift / 12)
            first = random.uniform(0, len(samples) / 2 / playing.RATE - CLIP_SECONDS * speed)
            sound = np.interp((first * playing.RATE + np.arange(CLIP_SECONDS * playing.RATE) * speed) * 2, np.arange(len(samples)), samples)
            notes = [playing.Note((a - first) / speed, (b - first) / speed, midi + shift) for a, b, midi in real]
            parts.append(labelled(playing.record(random, sound, True), notes, 0.05))
        else:
            notes, spliced = playing.score(random, CLIP_SECONDS), clip % 6 in (1, 4)
            sound = playing.play(random, notes, CLIP_SECONDS, bank if spliced else [])
            parts.append(labelled(playing.record(random, sound, spliced), notes, 0.0))
    return np.concatenate(parts)


def train(network: Network, rows: np.ndarray, steps: int, peak_rate: float = 8e-3) -> None:
    random, span, batch = np.random.default_rng(0), 256, 12
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.03)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, peak_rate, total_steps=steps, pct_start=0.08)
    running = np.zeros(2)
    for step in range(steps):
        chosen = torch.from_numpy(np.stack([rows[first:first + span] for first in random.integers(0, len(rows) - span, batch)])).float()
        losses = functional.binary_cross_entropy_with_logits(network(chosen[..., :FEATURES]), chosen[..., FEATURES:FEATURES + 2], reduction="none")
        bowing, starting = (losses[..., 0] * chosen[..., -1]).mean(), losses[..., 1].mean()
        optimiser.zero_grad()
        (bowing + 3 * starting).backward()
        optimiser.step()
        schedule.step()
        running += bowing.item(), starting.item()
        if step % 250 == 249:
            print(step + 1, running / 250, flush=True)
            running[:] = 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sound-font", type=Path, default=Path("/usr/share/sounds/sf3/MuseScore_General_Lite.sf3"))
    parser.add_argument("--clips", type=int, default=360)
    parser.add_argument("--steps", type=int, default=6000)
    parser.add_argument("--output", type=Path, default=engine.ROOT / "data/models/violin.net")
    arguments = parser.parse_args()
    torch.manual_seed(0)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    network = TimeNetwork(1, FEATURES, LAYERS)
    train(network, examples(arguments.folder, arguments.sound_font, arguments.clips, 0), arguments.steps)
    network.save(arguments.output)


if __name__ == "__main__":
    main()
