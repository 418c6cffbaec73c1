"""Synthesised Karnatic singing, for tests of behaviour."""
import numpy as np

from programs import write_sound

RATE = 16000
TONIC = 146.83
MOHANAM = {"D.": -3, "S": 0, "R": 2, "G": 4, "P": 7, "D": 9, "S'": 12}
FIRST_LINE, SECOND_LINE = "S R G P D S' D P G R".split(), "G P G R S D. S R G S".split()
START, AKSHARA = 0.5, 0.45
IN_MOHANAM = ("--tonic", TONIC, "--raga", "mohanam")


def contour(svaras):
    """Semitones above the tonic, a sample at a time. A svara is a name or a function of its own time."""
    time = np.arange(round(AKSHARA * RATE)) / RATE
    return np.concatenate([svara(time) if callable(svara) else np.full(len(time), float(MOHANAM[svara])) for svara in svaras])


def sing(path, svaras, tonic=TONIC, drone=0.0, legato=False):
    """Svara i starts at START + i * AKSHARA."""
    semitones = np.convolve(np.pad(contour(svaras), 240, "edge"), np.ones(481) / 481, "valid")
    phase = 2 * np.pi * np.cumsum(tonic * 2 ** (semitones / 12)) / RATE
    within = (np.arange(len(phase)) / RATE + AKSHARA / 2) % AKSHARA - AKSHARA / 2
    level = 1 if legato else 1 - 0.85 * np.exp(-(within / 0.035) ** 2)
    samples = np.pad(0.15 * level * sum(np.sin(k * phase) / k for k in range(1, 12)), round(START * RATE))
    time = np.arange(len(samples)) / RATE
    samples += drone * sum(np.sin(2 * np.pi * k * string * tonic * time + k) / k for string in (0.5, 0.75, 1) for k in range(1, 9))
    return write_sound(path, samples, RATE)


def write_labels(path, labels):
    path.write_text("".join(f"{START + i * AKSHARA:.3f}\t{START + (i + 1) * AKSHARA:.3f}\t{label}\n" for i, label in enumerate(labels)))
    return path


def letters(svaras):
    """Of names, or of rows or events."""
    return "".join((svara if isinstance(svara, str) else svara["label"])[0] for svara in svaras)
