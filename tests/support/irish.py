"""Synthesised whistle and flute tunes. A tune is a list of (fingering, seconds), with None for silence."""
import numpy as np

RATE = 22050
QUAVER, CUT, STRIKE = 0.15, 0.04, 0.03
D, E, FS, G, A, B, C, CS, D2, E2, FS2, G2 = 0, 2, 4, 5, 7, 9, 10, 11, 12, 14, 16, 17
WHISTLE_D, FLUTE_D = 587.33, 293.66
REEL = [D, FS, A, FS, G, B, D2, B, A, FS, D, FS, G, E, CS, A, D, FS, A, FS, G, B, D2, E2, FS2, D2, E2, CS, D2, A, FS, E]
JIG = [D, FS, A, D2, A, FS, G, B, G, E, FS, G, D, FS, A, D2, E2, FS2, E2, CS, A, G, FS, E]


def plain(fingerings, lengths=(QUAVER,)):
    return [(fingering, lengths[i % len(lengths)]) for i, fingering in enumerate(fingerings)]


def cut(note, by=3, seconds=QUAVER):
    return [(note + by, CUT), (note, seconds - CUT)]


def strike(note, by=1):
    return [(note - by, STRIKE), (note, QUAVER - STRIKE)]


def among_quavers(*figures):
    """Each figure with plain playing before and after it, to set the tempo."""
    filler = plain([B, D2, E2, D2, B, E])
    return filler + [tone for figure in figures for tone in figure + filler]


def play(tune, bell_hz=WHISTLE_D, lower_octave=0.0):
    """A fingering may be a pair, to slide from one to the other."""
    tune = [(None, 0.3), *tune, (None, 0.3)]
    ends = np.round(np.cumsum([seconds for _, seconds in tune]) * RATE).astype(int)
    pitch, level = np.zeros(ends[-1]), np.zeros(ends[-1])
    for (fingering, _), start, end in zip(tune, [0, *ends], ends):
        if fingering is not None:
            first, last = fingering if isinstance(fingering, tuple) else (fingering, fingering)
            pitch[start if level.any() else 0:] = last
            pitch[start:end] = np.interp(np.arange(end - start) / RATE, [0, 0.16], [first, last])
            level[start:end] = 0.2
    smooth = np.hanning(150) / np.hanning(150).sum()
    phase = 2 * np.pi * np.cumsum(bell_hz * 2 ** (np.convolve(pitch, smooth, "same") / 12)) / RATE
    sound = np.sin(phase) + 0.25 * np.sin(2 * phase) + 0.12 * np.sin(3 * phase) + lower_octave * np.sin(phase / 2)
    return np.convolve(level, smooth, "same") * (sound + np.random.default_rng(1).normal(0, 0.01, len(phase)))
