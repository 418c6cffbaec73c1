"""Model-labelled pulses, toots and calls of a clean solo, by rules that need the absence of a singer."""
from __future__ import annotations

import numpy as np
from scipy import ndimage

import engine
from didjeridu_mixes import RATE

PULSE, SOUNDING, TOOT, CALL = range(4)
HZ, LEVEL, MEASURED = 4, 8, 9  # columns of melo_drone_features
QUICK, BANDS, SLOW = 24, 6, 52
UNSURE = -1.0
DECIBELS = 20 / np.log(10)


def decide(values: np.ndarray, no: float, yes: float) -> np.ndarray:
    """0 or 1, and UNSURE between the thresholds and around every change."""
    decided = np.where(values >= yes, 1, np.where(values <= no, 0, UNSURE))
    return np.where(ndimage.maximum_filter1d(decided, 5) == ndimage.minimum_filter1d(decided, 5), decided, UNSURE)


def change(values: np.ndarray) -> np.ndarray:
    """The next 40 ms less the last."""
    return ndimage.correlate1d(values, np.array([-1, -1, -1, 0, 0, 0, 1, 1, 1]) / 3, axis=0, mode="nearest")


def pulse_strength(frames: np.ndarray, harmonics: np.ndarray) -> np.ndarray:
    """1 for a rise of 4.5 dB, or for an inflection: the mouth lifting the partials by 5.5 dB, or a jump of pitch."""
    quick = frames[:, MEASURED:MEASURED + QUICK + BANDS] * DECIBELS / 1.5
    rises = change(np.hstack([quick[:, 1:QUICK:2], quick[:, QUICK:]]))
    weights = ndimage.uniform_filter1d(harmonics[:, :QUICK // 2], 15, axis=0)
    level = (rises[:, :QUICK // 2] * weights).sum(axis=1) / weights.sum(axis=1)
    mouth = np.clip(rises[:, 1:], -3, 14).mean(axis=1)
    cents = 1200 * np.log2(ndimage.median_filter(frames[:, HZ], 5) + 1)
    return np.maximum.reduce([level / 4.5, mouth / 5.5, np.where(level > 0, change(cents) / 80, 0)])


def label(solo: np.ndarray) -> tuple[np.ndarray, float]:
    """A row of 0, 1 or UNSURE for each frame, and the drone's pitch."""
    frames = engine.curve("melo_drone_features", solo, RATE)
    slow = np.exp(2 * (frames[:, MEASURED + QUICK + BANDS:][:, :SLOW] - 2)) * (frames[:, HZ:HZ + 1] > 0) + 1e-4
    harmonics, between = slow[:, 2::4], slow[:, 4::4]
    total = np.sqrt((slow**2).sum(axis=1))
    loud = DECIBELS * np.log(total / np.percentile(total, 85))
    fundamental = ndimage.median_filter(DECIBELS * np.log(harmonics[:, 0] / np.percentile(harmonics[:, 0], 75)), 9)
    labels = np.zeros((len(frames), 4), np.float32)
    labels[:, SOUNDING] = decide(loud, -24, -13)
    labels[:, TOOT] = decide(ndimage.median_filter(np.where(loud > -6, -fundamental, 0), 15), 12, 20)
    voiced = DECIBELS * np.log(np.linalg.norm(between[:, 1:], axis=1) / np.linalg.norm(harmonics[:, 1:], axis=1))
    labels[:, CALL] = decide(ndimage.median_filter(voiced, 21), -16, -9)
    labels[(labels[:, TOOT] != 0) | (ndimage.minimum_filter1d(labels[:, SOUNDING], 25, mode="constant") != 1), CALL] = 0
    strength = pulse_strength(frames, harmonics) * (np.roll(labels[:, SOUNDING], -7) != 0)
    peaks = strength == ndimage.maximum_filter1d(strength, 17)
    labels[ndimage.maximum_filter1d(strength, 5) > 0.75, PULSE] = UNSURE
    labels[ndimage.maximum_filter1d(peaks & (strength >= 1), 11), PULSE] = 0
    labels[peaks & (strength >= 1), PULSE] = 1
    return labels, float(np.median(frames[labels[:, SOUNDING] == 1, HZ]))
