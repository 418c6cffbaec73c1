"""The built programs, the labelled recordings, and small files to feed them."""
import csv
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("MELOGRAPH_BUILD", ROOT / "build")).resolve()
SHARED = ROOT.parent / "shared"
EXAMPLE = Path("/usr/share/sonic-pi/samples/loop_tabla.flac")
MELODY = [(0.5, 1.0, 220.0), (1.2, 1.7, 277.18), (1.9, 2.4, 329.63), (2.6, 3.3, 246.94)]


def shared(relative):
    """A path in the study material beside the checkout; the test is skipped without it."""
    if not (SHARED / relative).exists():
        pytest.skip(f"needs ../shared/{relative}")
    return SHARED / relative


def complained(done):
    """Whether GLib or a sanitizer found a fault in the run."""
    return any(word in done.stderr for word in ("CRITICAL", "runtime error", "Sanitizer"))


def cli(*words, status=0, **rest):
    done = subprocess.run([BUILD / "app/melograph-cli", *map(str, words)], capture_output=True, text=True, errors="replace", timeout=600, **rest)
    assert done.returncode == status, done.stderr
    assert not complained(done), done.stderr
    return done


def info(path, *words):
    return json.loads(cli("info", path, *words).stdout)


def rows(path, tier=None):
    with open(path, encoding="utf-8", newline="") as text:
        return [row for row in csv.DictReader(text) if tier in (None, row.get("tier"))]


def events(project, tier):
    """A tier's events as a project stores them, with the fields that it leaves out filled in."""
    found = next((t["events"] for t in json.loads(Path(project).read_text())["tiers"] if t["name"] == tier), [])
    return [{"start_us": 0, "end_us": 0, "label": "", "hz": 0, "confidence": 0, "detail": "", "comment": "", "anchor": 0} | e for e in found]


def tones(notes=MELODY, seconds=4.0, rate=44100):
    samples = np.zeros(round(seconds * rate))
    for start, end, hz in notes:
        time = np.arange(round((end - start) * rate)) / rate
        fade = np.minimum(1, np.minimum(time, end - start - time) / 0.015)
        samples[round(start * rate):][:len(time)] += 0.2 * fade * sum(np.sin(2 * np.pi * k * hz * time) / k for k in range(1, 6) if k * hz < rate / 2)
    return samples


def write_sound(path, samples=None, rate=44100, **rest):
    soundfile.write(path, tones(rate=rate) if samples is None else samples, rate, **rest)
    return path


def write_project(path, tiers, recording=None, **rest):
    """tiers is {name: (kind, [event…])}; an event has start and end in seconds and any stored field."""
    ids = iter(range(1, 1 << 30))

    def stored(start, end=None, **fields):
        return {"id": next(ids), "start_us": round(start * 1e6), "end_us": round((start if end is None else end) * 1e6), "origin": "machine", "confidence": 1} | fields

    project = {"format": "melograph", "version": 1, "tiers": [
        {"id": next(ids), "name": name, "kind": kind, "events": [stored(**event) for event in listed]} for name, (kind, listed) in tiers.items()]}
    if recording:
        project["recording"] = {"path": os.path.relpath(recording, Path(path).parent)}
    Path(path).write_text(json.dumps(project | rest))
    return path
