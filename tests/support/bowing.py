"""A plain bowed string, for tests of the violin profile."""
import numpy as np
from scipy import signal

RATE = 22050


def bowed(start, end, hz, cents=None, gain_db=None, weak_db=0.0, seconds=4.0, seed=0):
    """`cents` and `gain_db` are functions of the time since the start; `weak_db` lowers the fundamental."""
    random = np.random.default_rng([seed, round(hz), round(start * 100)])
    time = np.arange(round((end - start) * RATE)) / RATE
    jitter = np.interp(time, np.arange(0, end - start + 0.03, 0.03), random.normal(0, 1, len(np.arange(0, end - start + 0.03, 0.03))))
    phase = 2 * np.pi * np.cumsum(hz * 2 ** ((jitter + (cents(time) if cents else 0)) / 1200)) / RATE
    wave = sum(np.sin(k * phase + random.uniform(0, 6)) / k * 10 ** ((random.normal(0, 1.5) - weak_db * (k == 1)) / 20) / np.hypot(1, (k * hz / 4000) ** 2)
               for k in range(1, int(7500 / hz)))
    wave += signal.lfilter([0.5], [1, -0.6], random.standard_normal(len(time))) * (0.02 + 0.15 * np.exp(-time / 0.025))
    wave *= np.minimum(1, np.minimum(time, end - start - time) / 0.025) * 10 ** ((gain_db(time) if gain_db else 0) / 20)
    samples = random.normal(0, 1e-5, round(seconds * RATE))
    samples[round(start * RATE):][:len(time)] += 0.1 * wave
    return samples


def vibrato(rate_hz, extent_cents, delay=0.0):
    return lambda time: extent_cents * np.sin(2 * np.pi * rate_hz * np.maximum(0, time - delay))


def slurred(steps, length, glide=0.015):
    """Cents that move through `steps`, holding each for `length` seconds."""
    knots = np.ravel([(i * length + glide / 2, (i + 1) * length - glide / 2) for i in range(len(steps))])
    return lambda time: np.interp(time, knots, np.repeat(steps, 2))
