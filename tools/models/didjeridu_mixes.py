"""Spliced songs for the didjeridu and clapstick networks: real solos, singing and claves, varied and mixed."""
from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
from scipy import ndimage, signal

RATE = 16000
HOP = 160
# Never fitted on: they choose the settings, and show how the networks do on sound that is new to them.
HELD_OUT = ("trevorCh", "sample1", "sample7", "claves_hit_04", "tammy", "khair", "ssvd_65866")


def load(path: Path) -> np.ndarray:
    samples, rate = soundfile.read(path, always_2d=True)
    return signal.resample_poly(samples.mean(axis=1), RATE, rate)


def loudness(samples: np.ndarray) -> float:
    """The RMS of the louder tenths of a second."""
    pieces = samples[: len(samples) // 1600 * 1600].reshape(-1, 1600)
    return float(np.percentile(np.sqrt((pieces**2).mean(axis=1)), 80)) + 1e-6


def faster(samples: np.ndarray, twentieths: int) -> np.ndarray:
    return signal.resample_poly(samples, 20, twentieths)


def gain(decibels: float | np.ndarray) -> float | np.ndarray:
    return 10 ** (decibels / 20)


@dataclass
class Material:
    solos: list[np.ndarray]
    singers: list[np.ndarray]
    claves: list[np.ndarray]

    @staticmethod
    def read(learn: Path, held_out: bool) -> Material:
        def sounds(*patterns: str) -> list[np.ndarray]:
            paths = sorted(path for pattern in patterns for path in learn.glob(pattern))
            return [load(path) for path in paths if path.name.startswith(HELD_OUT) == held_out]

        claves = [hit[np.argmax(abs(hit) > 0.1 * abs(hit).max()):] for hit in sounds("didjeridu/claves*.flac")]
        return Material(sounds("didjeridu/*.mp3", "didjeridu/kizim*.flac"), sounds("pitch/*.flac", "voice/*.flac", "scales-and-gamakas/[hms]*.flac"), claves)


class Mixer:
    def __init__(self, material: Material, seed: int) -> None:
        self.material, self.random = material, np.random.default_rng(seed)

    def chance(self, share: float) -> bool:
        return bool(self.random.random() < share)

    def between(self, low: float, high: float) -> float:
        """Evenly spread on a log scale."""
        return float(np.exp(self.random.uniform(np.log(low), np.log(high))))

    def wander(self, count: int, per_second: float) -> np.ndarray:
        knots = self.random.normal(size=int(count / RATE * per_second) + 2)
        return np.interp(np.arange(count) * per_second / RATE, np.arange(len(knots)), knots)

    def excerpt(self, sounds: list[np.ndarray], count: int, slowest: int, fastest: int) -> np.ndarray:
        sound, speed = sounds[self.random.integers(len(sounds))], int(self.random.integers(slowest, fastest + 1))
        first = self.random.integers(len(sound))
        return faster(sound.take(np.arange(first, first + count * speed // 20 + 20), mode="wrap"), speed)[:count] / loudness(sound)

    def singing(self, count: int) -> np.ndarray:
        """Real singing at another pitch, at times cut into syllables with hard consonants and pops of breath."""
        voice = self.excerpt(self.material.singers, count, 13, 28)
        if self.chance(0.45):
            return voice
        gate, consonants, time = np.ones(count), np.zeros(count + 2400), np.arange(2400) / RATE
        for start in self.random.integers(3000, count, 2 * count // RATE):
            gate[start - int(self.between(400, 3000)):start + int(self.between(10, 1000))] = 0
            burst = self.coloured(self.random.normal(size=2400), 6) * np.exp(-time / self.between(0.0005, 0.02)) * (1 - np.exp(-time / self.between(0.0001, 0.003)))
            pop = signal.sosfilt(signal.butter(2, self.between(60, 400), fs=RATE, output="sos"), self.random.normal(size=2400)) * np.exp(-time / self.between(0.008, 0.04))
            consonants[start:start + 2400] += burst / abs(burst).max() * self.between(0.15, 3) + pop / abs(pop).max() * self.between(0.2, 5) * self.chance(0.35)
        return voice * ndimage.uniform_filter1d(gate, int(self.between(30, 500))) + consonants[:count]

    def coloured(self, samples: np.ndarray, decibels: float) -> np.ndarray:
        """Through a random smooth filter, as another instrument or microphone would give."""
        octaves = np.log2(np.fft.rfftfreq(512, 1 / RATE) + 30)
        curve = gain(np.interp(octaves, np.linspace(5, 13, 8), self.random.normal(0, decibels, 8)))
        return signal.oaconvolve(samples, np.fft.fftshift(np.fft.irfft(curve)) * signal.get_window("hann", 512))[256:][:len(samples)]

    def noise(self, count: int) -> np.ndarray:
        noise = signal.lfilter([1], [1, -self.random.choice([0, 0.9, 0.99])], self.random.normal(size=count))
        return noise / noise.std()

    def wind(self, count: int) -> np.ndarray:
        rumble = signal.sosfilt(signal.butter(2, self.between(50, 200), fs=RATE, output="sos"), self.random.normal(size=count))
        return rumble / rumble.std() * gain(4 * self.wander(count, 3))

    def hum(self, count: int) -> np.ndarray:
        phase = 2 * np.pi * self.random.choice([50, 60]) * np.arange(count) / RATE
        return sum(self.random.uniform(0.3, 1) / k * np.sin(k * phase + k * k) for k in range(1, 8))

    def in_the_field(self, samples: np.ndarray) -> np.ndarray:
        count = len(samples)
        if self.chance(0.35):
            seconds = self.between(0.2, 1.0)
            time = np.arange(int(seconds * RATE)) / RATE
            echo = self.random.normal(size=len(time)) * np.exp(-6.9 * time / seconds) * (time > 0.004)
            echo *= gain(self.random.uniform(-14, 2)) / np.linalg.norm(echo)
            samples = samples + signal.fftconvolve(samples, echo)[:count]
        level = loudness(samples)
        for share, make, loudest in ((0.45, self.noise, -10), (0.15, self.wind, -12), (0.15, self.hum, -12)):
            if self.chance(share):
                samples = samples + make(count) * level * gain(self.random.uniform(-40, loudest))
        if self.chance(0.12):
            samples = signal.sosfilt(signal.butter(10, self.between(3600, 7000), fs=RATE, output="sos"), samples)
        if self.chance(0.1):
            samples = signal.sosfilt(signal.butter(2, self.between(60, 160), "high", fs=RATE, output="sos"), samples)
        return samples

    def stick(self) -> np.ndarray:
        """A real clave at another size, or the modes of a free wooden bar."""
        if self.chance(0.5):
            hit = faster(self.material.claves[self.random.integers(len(self.material.claves))], int(self.random.integers(9, 27)))
        else:
            time = np.arange(RATE // 4) / RATE
            lowest, ring = self.between(800, 3200), self.between(0.004, 0.04)
            ratios = np.array([1, self.random.uniform(1.05, 1.4), 2.76, 3.2, 5.4]) * self.random.uniform(0.92, 1.08, 5)
            hit = sum(self.between(0.2, 1) * np.sin(2 * np.pi * lowest * ratio * time) * np.exp(-time * ratio**0.7 / ring)
                      for ratio in ratios if lowest * ratio < 7800)
            hit = hit + self.between(0.1, 1) * self.random.normal(size=len(time)) * np.exp(-time / self.between(0.0007, 0.004))
        hit = self.coloured(hit, 3)
        return hit / abs(hit).max()

    def sticks(self, count: int) -> tuple[np.ndarray, list[int]]:
        samples, starts, hit = np.zeros(count), [], self.stick()
        beat, start = self.between(0.14, 0.7) * RATE, int(self.random.uniform(0.1, 0.5) * RATE)
        while start < count - 1600:
            # No two strokes land on quite the same spot.
            samples[start:start + len(hit)] += self.coloured(hit, 2.5)[:count - start] * gain(self.random.normal(0, 2.5))
            starts.append(start)
            start += int(beat * self.random.choice([0.5, 1, 1, 1, 2]) * self.random.uniform(0.95, 1.05))
        return samples, starts
