"""A synthesised song for didjeridu and clapsticks."""
import numpy as np

RATE = 22050
PULSES = [0.5 + 0.4 * i for i in range(10)]
TOOT = (4.5, 5.1)
STICKS = [0.7 + 0.47 * i for i in range(13)]


def blown(hz, count, harmonics, slope):
    time = np.arange(count) / RATE
    phase = 2 * np.pi * np.cumsum(hz * (1 + 0.003 * np.sin(2 * np.pi * 0.9 * time))) / RATE
    return sum(k**-slope * (1 if k % 2 else 0.5) * np.sin(k * phase + k * k) for k in range(1, harmonics + 1))


def drone(hz=72, toot_hz=None, seconds=7):
    """Accented at PULSES and stopping half a second before the end, with a toot if one is asked for."""
    time = np.arange(seconds * RATE) / RATE
    level = np.zeros(len(time))
    for start in PULSES:
        level = np.where(time >= start, 0.35 + 0.65 * np.exp(-abs(time - start) / 0.12), level)
    tooting = (time >= TOOT[0]) & (time < TOOT[1]) & bool(toot_hz)
    fade = np.ones(300) / 300
    return 0.15 * (np.convolve(level * ~tooting * (time < seconds - 0.5), fade, "same") * blown(hz, len(time), 30, 1.2)
                   + np.convolve(tooting, fade, "same") * blown(toot_hz or hz, len(time), 5, 2))


def sticks(seconds=7):
    samples, time = np.zeros(seconds * RATE), np.arange(RATE // 5) / RATE
    for start in STICKS:
        samples[round(start * RATE):][:len(time)] += 0.4 * np.exp(-time / 0.015) * (np.sin(2 * np.pi * 2100 * time) + 0.4 * np.sin(2 * np.pi * 5600 * time))
    return samples


def hiss(seconds=7):
    return np.random.default_rng(1).normal(0, 0.001, seconds * RATE)
