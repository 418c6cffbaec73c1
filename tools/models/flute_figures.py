#!/usr/bin/python3
"""Scores the ornaments that the study material's scorer leaves out, and the confidences, on labelled flute."""
from __future__ import annotations

import argparse
import csv
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
Span = tuple[float, float, str]
# For each label of a part, the ornament that it belongs to and how many parts that has.
WHOLES = {"long-roll": ("roll", 5), "short-roll": ("short roll", 4), "crann": ("crann", 7), "triplet": ("triplet", 3), "shake": ("trill", 99)}
KINDS = ("cut", "strike", "roll", "short roll", "crann", "triplet", "trill", "breath")


def labels(path: Path) -> list[Span]:
    rows = [line.split("\t") for line in path.read_text().splitlines()] if path.exists() else []
    return [(float(start), float(end), text) for start, end, text in rows]


def ornaments(recording: Path) -> list[Span]:
    found = labels(recording.with_suffix(".breaths.txt"))
    wholes: list[Span] = []
    parts, last = 0, ""
    for start, end, text in labels(recording.with_suffix(".txt")):
        name = text.partition(" ")[2]
        if name.endswith(("cut", "strike")):
            found.append((start, end, name.rpartition("-")[2]))
        whole, size = next((value for key, value in WHOLES.items() if name.startswith(key)), ("", 0))
        parts = parts + 1 if whole == last and parts < size else 1
        if whole:
            wholes.append((wholes.pop()[0] if parts > 1 else start, end, whole))
        last = whole
    return found + wholes


def matches(a: Span, b: Span) -> bool:
    """Graces start within 50 ms of each other; other ornaments share over half of the shorter one."""
    if a[2] in ("cut", "strike"):
        return a[2] == b[2] and abs(a[0] - b[0]) <= 0.05
    return a[2] == b[2] and min(a[1], b[1]) - max(a[0], b[0]) > min(a[1] - a[0], b[1] - b[0]) / 2


def is_right(row: dict[str, str], tones: list[Span]) -> bool:
    return any(abs(start - float(row["start"])) <= 0.05 and 0.9715 < float(text.split()[0]) / float(row["hz"]) < 1.0293 for start, _, text in tones)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    tally: Counter[tuple[str, str]] = Counter()
    for recording in sorted(parser.parse_args().folder.glob("*.flac")):
        with tempfile.NamedTemporaryFile("r", suffix=".csv") as out:
            subprocess.run([ROOT / "build/app/melograph-cli", "transcribe", recording, "--as", "flute", "-o", out.name], check=True)
            rows = list(csv.DictReader(Path(out.name).read_text().splitlines()))
        truth, tones = ornaments(recording), labels(recording.with_suffix(".txt"))
        tally.update((span[2], "labelled") for span in truth)
        for row in rows:
            span = (float(row["start"]), float(row["end"]), row["label"])
            if row["tier"] == "notes":
                confidence = float(row["confidence"])
                band = "below 0.7" if confidence < 0.7 else "0.7 to 0.9" if confidence < 0.9 else "0.9 and over"
                tally.update({(band, "found"): 1, (band, "right"): is_right(row, tones)})
            in_shake = span[2] in ("cut", "strike") and any(text.endswith("shake") and abs(start - span[0]) <= 0.025 for start, _, text in tones)
            if row["tier"] == "ornaments" and not in_shake:
                tally[span[2], "found"] += 1
                if match := next((other for other in truth if matches(span, other)), None):
                    truth.remove(match)
                    tally[span[2], "right"] += 1
    for kind in (*KINDS, "slide"):
        labelled, found, right = (tally[kind, count] for count in ("labelled", "found", "right"))
        print(f"{kind:12} labelled {labelled:4}  found {found:4}  right {right:4}  F {2 * right / max(labelled + found, 1):.2f}")
    for band in ("below 0.7", "0.7 to 0.9", "0.9 and over"):
        print(f"notes of confidence {band:13} {tally[band, 'found']:5}, of which {tally[band, 'right'] / max(tally[band, 'found'], 1):.2f} are right")


if __name__ == "__main__":
    main()
