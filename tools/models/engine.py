"""Calls the built engine, so that models are fitted on the very features that the product computes."""
from __future__ import annotations

import ctypes
import os
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
library = ctypes.CDLL(os.environ.get("MELOGRAPH_LIBRARY", str(ROOT / "build/engine/libmelograph.so")))
library.melo_source_new_samples.restype = ctypes.c_void_p
library.melo_source_length.restype = ctypes.c_int64


class Curve(ctypes.Structure):
    _fields_ = [("name", ctypes.c_char_p), ("detail", ctypes.c_char_p), ("start_us", ctypes.c_int64),
                ("hop_us", ctypes.c_double), ("frames", ctypes.c_size_t), ("columns", ctypes.c_int),
                ("values", ctypes.POINTER(ctypes.c_float))]


class Analysis(ctypes.Structure):
    _fields_ = [("source", ctypes.c_void_p), ("from_us", ctypes.c_int64), ("to_us", ctypes.c_int64),
                ("options", ctypes.c_char_p), ("unused", ctypes.c_void_p * 8)]


def curve(function: str, samples: np.ndarray, rate: int, options: str = "") -> np.ndarray:
    """The frames from an engine function `MeloCurve *f(const MeloAnalysis *, GError **)` run on the samples."""
    samples = np.ascontiguousarray(samples, dtype=np.float32)
    source = ctypes.c_void_p(library.melo_source_new_samples(samples.ctypes.data_as(ctypes.c_void_p), ctypes.c_size_t(len(samples)), rate))
    call = getattr(library, function)
    call.restype = ctypes.POINTER(Curve)
    found = call(ctypes.byref(Analysis(source, 0, library.melo_source_length(source), options.encode())), None)
    library.melo_source_unref(source)
    if not found:
        raise RuntimeError(f"{function} failed")
    values = np.ctypeslib.as_array(found.contents.values, (found.contents.frames, found.contents.columns)).copy()
    library.melo_curve_unref(found)
    return values


def labels(path: Path) -> list[tuple[float, float, str]]:
    """Start, end and text of each line of an Audacity label file."""
    rows = [(line.split("\t") + [""])[:3] for line in path.read_text().splitlines() if line.strip()]
    return [(float(start), float(end), text) for start, end, text in rows]
