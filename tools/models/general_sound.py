"""Sound for training the general analyses: reading it, spoiling it as the field does, and making some up."""
from __future__ import annotations

from fractions import Fraction
from pathlib import Path

import numpy as np
import soundfile
from numpy.random import Generator
from scipy import fft, signal


def normalised(samples: np.ndarray) -> np.ndarray:
    return (samples / (samples.std() + 1e-9)).astype(np.float32)


def read(path: Path, rate: int) -> np.ndarray:
    samples, own_rate = soundfile.read(path, dtype="float32", always_2d=True)
    return normalised(signal.resample_poly(samples.mean(1), rate, own_rate))


def faster(samples: np.ndarray, speed: float) -> tuple[np.ndarray, float]:
    """Played as on tape at about that speed, and the exact speed."""
    ratio = Fraction(speed).limit_denominator(24)
    return signal.resample_poly(samples, ratio.denominator, ratio.numerator).astype(np.float32), float(ratio)


def log_uniform(random: Generator, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def decibels(random: Generator, low: float, high: float) -> float:
    return float(10 ** (random.uniform(low, high) / 20))


def wander(random: Generator, count: int, step: float) -> np.ndarray:
    """A random curve of spread about 1 that turns every `step` values."""
    knots = random.normal(size=int(count / step) + 2)
    return np.interp(np.arange(count) / step, np.arange(len(knots)), knots)


def coloured(random: Generator, samples: np.ndarray, rate: int, spread_db: float, tilt_db: float = 0) -> np.ndarray:
    """Through a random smooth filter, which leans by `tilt_db` an octave."""
    size = fft.next_fast_len(len(samples), real=True)
    octaves = np.log2(np.maximum(fft.rfftfreq(size, 1 / rate), 30) / 30)
    gains = 10 ** ((random.normal(0, spread_db, 10) + tilt_db * np.arange(10)) / 20)
    return normalised(fft.irfft(fft.rfft(samples, size) * np.interp(octaves, np.arange(10), gains).astype(np.float32), size)[:len(samples)])


def noise(random: Generator, count: int) -> np.ndarray:
    return random.standard_normal(count, dtype=np.float32)


def in_room(random: Generator, samples: np.ndarray, rate: int, low_db: float = -20, high_db: float = 0) -> np.ndarray:
    count = int(rate * random.uniform(0.2, 1.2))
    response = coloured(random, noise(random, count), rate, 2, -1.5) * 10 ** (-3 * np.arange(count, dtype=np.float32) / count)
    response[:rate // 200] = 0
    response *= decibels(random, low_db, high_db) / np.linalg.norm(response)
    response[0] = 1
    return normalised(signal.fftconvolve(samples, response)[:len(samples)])


def hum(random: Generator, count: int, rate: int) -> np.ndarray:
    phase = 2 * np.pi * random.choice([50, 60]) * np.arange(rate) / rate
    return normalised(np.resize(sum(random.uniform(0.2, 1) / k * np.sin(k * phase + random.uniform(0, 6)) for k in range(1, 9)), count))


def spoiled(random: Generator, samples: np.ndarray, rate: int, rooms: float = 0.3) -> np.ndarray:
    """With some of: another microphone, a room, noise, mains hum and a narrow band."""
    samples = coloured(random, samples, rate, 3, random.uniform(-2, 2))
    if random.random() < rooms:
        samples = in_room(random, samples, rate)
    if random.random() < 0.4:
        samples = samples + decibels(random, -45, -10) * coloured(random, noise(random, len(samples)), rate, 2, random.uniform(-4, 0))
    if random.random() < 0.15:
        samples = samples + decibels(random, -35, -10) * hum(random, len(samples), rate)
    if random.random() < 0.15:
        samples = signal.sosfilt(signal.butter(10, random.uniform(3500, 7500), fs=rate, output="sos"), samples)
    return normalised(samples)


def tone(random: Generator, hz: np.ndarray, rate: int, slope: float) -> np.ndarray:
    """Follows `hz`, a value for each sample, with harmonics that fall as their number to the power `slope`."""
    size, count = 4096, max(1, min(60, int(0.47 * rate / hz.max())))
    spectrum = np.zeros(size // 2 + 1, complex)
    spectrum[1:count + 1] = np.arange(1.0, count + 1) ** -slope * np.exp(random.normal(0, 0.4, count) + 2j * np.pi * random.random(count))
    return normalised(fft.irfft(spectrum))[(np.cumsum(hz * (size / rate)).astype(np.int64)) % size]
