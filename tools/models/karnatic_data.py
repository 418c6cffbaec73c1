"""Labelled Karnatic singing as the engine hears it, and the engine's features of it."""
from __future__ import annotations

import csv
import ctypes
from dataclasses import dataclass, replace
from pathlib import Path

import engine
import numpy as np
import soundfile
from scipy import signal

LETTERS = "SRGMPDN"
BOUNDARY_FEATURES, PITCH_FEATURES, SVARA_FEATURES, SLOT_FEATURES = 24, 10, 314, 70
MOST_SVARAS = 8
RATE = 100
library = engine.library
library.melo_lead_pitch.restype = ctypes.POINTER(engine.Curve)
library.melo_melody_new.restype = ctypes.c_void_p


class Raga(ctypes.Structure):
    _fields_ = [("texts", ctypes.c_char_p * 4), ("mela", ctypes.c_int), ("count", ctypes.c_int), ("svaras", ctypes.c_int * 16)]


class Stretch(ctypes.Structure):
    _fields_ = [("first", ctypes.c_int), ("end", ctypes.c_int)]


library.melo_raga_find.restype = ctypes.POINTER(Raga)


@dataclass(frozen=True)
class Take:
    name: str
    raga: str
    tonic: float
    hz: np.ndarray
    lead: np.ndarray | None
    svaras: list[tuple[float, float, str]]
    runs: list[tuple[float, float]]  # stretches in which every onset is labelled


def as_curve(rows: np.ndarray) -> ctypes._Pointer[engine.Curve]:
    library.melo_curve_new.restype = ctypes.POINTER(engine.Curve)
    curve = library.melo_curve_new(b"", ctypes.c_int64(0), ctypes.c_double(1e6 / RATE), ctypes.c_size_t(len(rows)), rows.shape[1])
    np.ctypeslib.as_array(curve.contents.values, rows.shape)[:] = rows
    return curve


def listen(samples: np.ndarray, rate: int, tonic: float) -> tuple[np.ndarray, np.ndarray]:
    lead = engine.curve("melo_lead_frames", samples, rate)
    pitch = library.melo_lead_pitch(as_curve(lead), ctypes.c_double(tonic)).contents
    return np.ctypeslib.as_array(pitch.values, (pitch.frames, pitch.columns))[:, 0].copy(), lead


def degrade(samples: np.ndarray, rate: int, random: np.random.Generator) -> np.ndarray:
    """The same singing in a live room, with noise."""
    tail = random.normal(size=rate // 2) * np.exp(-np.arange(rate // 2) / rate * 14)
    wet = samples + 0.6 * signal.oaconvolve(samples, tail / np.linalg.norm(tail))[:len(samples)]
    noise = signal.lfilter([1], [1, -0.8], random.normal(size=len(samples)))
    return wet + 0.15 * wet.std() * noise / noise.std()


def runs_of(svaras: list[tuple[float, float, str]]) -> list[tuple[float, float]]:
    runs: list[tuple[float, float]] = []
    for start, end, _ in svaras:
        if runs and start - runs[-1][1] < 0.03:
            runs[-1] = (runs[-1][0], end)
        else:
            runs.append((start, end))
    return runs


def index(folder: Path) -> list[dict[str, str]]:
    with (folder / "index.tsv").open() as text:
        return list(csv.DictReader(text, delimiter="\t"))


def read(path: Path, row: dict[str, str], svaras: list[tuple[float, float, str]], random: np.random.Generator) -> list[Take]:
    """A pitch track as it is; a recording as it is and degraded."""
    name, tonic = path.name.partition(".")[0], float(row["tonic"])
    marked = path.with_name(name + ".runs.txt")
    runs = [(start, end) for start, end, _ in engine.labels(marked)] if marked.exists() else runs_of(svaras)
    if path.suffix == ".csv":
        return [Take(name, row["raga"], tonic, np.loadtxt(path, delimiter=",", skiprows=1)[:, 1], None, svaras, runs)]
    samples, rate = soundfile.read(path, always_2d=True, dtype="float32")
    clean = samples.mean(1)
    return [Take(name + mark, row["raga"], tonic, *listen(sound, rate, tonic), svaras, runs)
            for mark, sound in (("", clean), ("-degraded", degrade(clean, rate, random)))]


def vary(take: Take, stretch: float, random: np.random.Generator) -> Take:
    """Slower or faster, a little out of tune, and with short drop-outs such as a concert's pitch curve has."""
    frames = np.minimum(np.round(np.arange(int(len(take.hz) * stretch)) / stretch).astype(int), len(take.hz) - 1)
    drift = np.interp(np.arange(len(frames)), np.arange(0, len(frames) + 40, 40), random.normal(0, 14, len(range(0, len(frames) + 40, 40))))
    hz = take.hz[frames] * 2 ** (drift / 1200)
    for start in random.integers(0, len(hz), len(hz) // 150):
        hz[start:start + random.integers(2, 9)] = random.choice([0, take.tonic])
    return replace(take, hz=hz, lead=None if take.lead is None else take.lead[frames],
                   svaras=[(a * stretch, b * stretch, label) for a, b, label in take.svaras],
                   runs=[(a * stretch, b * stretch) for a, b in take.runs])


def plain(raga: str, random: np.random.Generator) -> Take:
    """A made-up lesson: plain svaras in any order. Concert singers hold few svaras plain, but beginners hold them all."""
    found = library.melo_raga_find(raga.encode(), None).contents
    scale, pace, step = found.svaras[:found.count], random.uniform(25, 70), 3
    semitones: list[float] = []
    svaras = []
    for _ in range(40):
        move = random.choice([1, 1, 1, 2, 2, 3, 4]) * random.choice([-1, 1])
        step += move if -3 <= step + move <= len(scale) + 3 else -move
        svara, frames = scale[step % len(scale)], round(pace * random.choice([1, 1, 1, 2]))
        svaras.append((len(semitones) / RATE, (len(semitones) + frames) / RATE, LETTERS[library.melo_svara_letter(svara)]))
        semitones += [library.melo_svara_semitone(svara) + 12 * (step // len(scale))] * frames
    glide = signal.windows.hann(2 * random.integers(1, 8) + 1)
    curve = np.convolve(np.pad(semitones, len(glide) // 2, "edge"), glide / glide.sum(), "valid")
    return Take("plain", raga, 150, 150 * 2 ** (curve / 12), None, svaras, runs_of(svaras))


class Melody:
    def __init__(self, take: Take) -> None:
        self.raga = library.melo_raga_find(take.raga.encode(), None)
        self.letters = [library.melo_svara_letter(svara) for svara in self.raga.contents.svaras[:self.raga.contents.count]]
        self.frames = len(take.hz)
        curves = [as_curve(np.pad(take.hz[:, None], ((0, 0), (0, 2)))), None if take.lead is None else as_curve(take.lead)]
        self.handle = ctypes.c_void_p(library.melo_melody_new(*curves, ctypes.c_double(take.tonic), ctypes.c_int64(0),
                                                              ctypes.c_int64(self.frames * 1000000 // RATE)))
        for curve in filter(None, curves):
            library.melo_curve_unref(curve)

    def __del__(self) -> None:
        library.melo_melody_free(self.handle)

    def boundary_features(self, start: float, end: float) -> np.ndarray:
        """A row for each 20 ms."""
        rows = np.zeros((round((end - start) * 50), BOUNDARY_FEATURES), np.float32)
        library.melo_boundary_features(self.handle, self.raga, round(start * 50), len(rows), rows.ctypes.data_as(ctypes.c_void_p))
        return rows

    def svara_features(self, start: float, end: float) -> np.ndarray:
        rows = np.zeros((MOST_SVARAS, SVARA_FEATURES), np.float32)
        first = round(start * RATE)
        library.melo_svara_features(self.handle, self.raga, Stretch(first, max(first + 3, round(end * RATE))), rows.ctypes.data_as(ctypes.c_void_p))
        return rows
