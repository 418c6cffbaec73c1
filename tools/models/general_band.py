"""Made-up ensembles with known beats, in duple and triple time. Real music with labelled beats is scarce."""
from __future__ import annotations

import general_sound as sound
import numpy as np
from numpy.random import Generator

RATE = 22000
SCALE = np.array([0, 2, 4, 5, 7, 9, 11])


class Band:
    """A grid of steps, several to a beat, on which each part plays its pattern."""

    def __init__(self, random: Generator, seconds: float) -> None:
        self.random, self.samples = random, np.zeros(int(seconds * RATE), np.float32)
        bpm = np.clip(115 * 2 ** random.normal(0, 0.45), 55, 215)
        self.parts = int(random.choice([2] if bpm > 155 else [2, 2, 3, 4] if bpm > 95 else [2, 3, 4, 4]))
        self.bar = self.parts * int(random.choice([2, 3, 3, 4, 4, 4]))
        steps = np.arange(int(seconds * bpm / 40 * self.parts) + self.bar)
        lengths = 60 / bpm / self.parts * np.exp(random.choice([0, 0.02, 0.06]) * sound.wander(random, len(steps), 4 * self.parts))
        if self.parts == 2 and random.random() < 0.3:
            lengths *= 1 + random.uniform(0.15, 0.35) * (-1) ** steps
        self.times = np.cumsum(lengths) - lengths - random.uniform(0, 1)
        self.on_beat, self.beat = steps % self.parts == 0, steps % self.bar // self.parts
        self.weights = np.where(steps % self.bar == 0, 1, np.where(self.on_beat, 0.85, np.where(2 * steps % self.parts == 0, 0.45, 0.25)))
        self.roots = random.integers(7, size=len(steps))[steps // random.choice([self.bar, self.bar, 2 * self.bar, self.parts])]
        self.key_hz = sound.log_uniform(random, 45, 80)

    def pattern(self, *usual: np.ndarray) -> np.ndarray:
        """The steps of one of the usual patterns, or of a new one that favours the strong steps."""
        figure = np.resize(self.random.random(2 * self.bar), len(self.times)) < self.weights * self.random.uniform(0.6, 1.3) + 0.05
        chosen = [*usual, figure][self.random.integers(len(usual) + 1)]
        return np.flatnonzero((chosen ^ (self.random.random(len(chosen)) < 0.03)) & (self.times < len(self.samples) / RATE))

    def add(self, steps: np.ndarray, sounds: list[np.ndarray], gain: float) -> None:
        accent_db, looseness = self.random.uniform(-1, 9), self.random.uniform(0.002, 0.012)
        for step, samples in zip(steps, sounds):
            if (first := int(RATE * (self.times[step] + self.random.normal(0, looseness)))) >= 0:
                place = self.samples[first:first + len(samples)]
                place += gain * 10 ** ((accent_db * (self.weights[step] - 1) + self.random.normal(0, 1.5)) / 20) * samples[:len(place)]

    def drum(self, steps: np.ndarray, stroke: np.ndarray) -> None:
        self.add(steps, [stroke / np.abs(stroke).max()] * len(steps), sound.decibels(self.random, -6, 12))

    def play(self, steps: np.ndarray, degrees: np.ndarray, voices: tuple[int, ...] = (0,)) -> None:
        attack, decay = (0.003, self.random.uniform(0.1, 0.8)) if self.random.random() < 0.7 else (self.random.uniform(0.02, 0.06), 5)
        slope, held, notes, made = self.random.uniform(1, 2.3), self.random.choice([0.5, 1, 1, 2]), [], {}
        for degree, length in zip(degrees, np.diff(self.times[steps], append=self.times[-1])):
            times = np.arange(int(RATE * (min(1.2, held * length) + 0.1)), dtype=np.float32) / RATE
            if degree not in made:
                pitches = [self.key_hz * 2 ** ((degree + up) // 7 + SCALE[(degree + up) % 7] / 12) for up in voices]
                made[degree] = sum(sound.tone(self.random, np.full(int(1.3 * RATE) + 1, hz), RATE, slope) for hz in pitches) / len(voices)
            notes.append(made[degree][:len(times)] * np.minimum(1, np.minimum(times / attack, times[::-1] * 10)) * np.exp(-times / decay))
        self.add(steps, notes, sound.decibels(self.random, -8, 2))


def hiss(random: Generator, decay: float, tilt_db: float) -> np.ndarray:
    return sound.coloured(random, sound.noise(random, RATE // 2), RATE, 3, tilt_db) * np.exp(-np.arange(RATE // 2) / RATE / decay)


def ensemble(random: Generator, strokes: list[np.ndarray], seconds: float) -> tuple[np.ndarray, np.ndarray]:
    """Samples, and beats in seconds."""
    band, times = Band(random, seconds), np.arange(RATE // 2) / RATE
    every, beats, first = np.ones_like(band.on_beat), band.on_beat, band.on_beat & (band.beat == 0)
    triple = band.bar == 3 * band.parts
    strong, back = (first, beats & ~first) if triple else (beats & (band.beat % 2 == 0), beats & (band.beat % 2 == 1))
    between, solo = band.weights == 0.45, random.random() < 0.15
    if not solo and random.random() < 0.6:
        band.drum(band.pattern(beats, strong), np.sin(2 * np.pi * random.uniform(50, 90) * times) * np.exp(-times / 0.07) + 0.1 * hiss(random, 0.01, -3))
        band.drum(band.pattern(back, back, back), hiss(random, random.uniform(0.03, 0.1), -2))
        band.drum(band.pattern(every, beats | between, between, beats), 0.3 * hiss(random, random.uniform(0.01, 0.08), 5))
    for _ in range(0 if solo else random.choice([0, 0, 1, 2])):
        band.drum(band.pattern(~beats), strokes[random.integers(len(strokes))])
    if not solo and random.random() < 0.85:
        steps = band.pattern(beats, strong, strong)
        band.play(steps, band.roots[steps] + 4 * (band.beat[steps] > 0) * random.integers(2, size=len(steps)))
    if not solo and random.random() < 0.8:
        steps = band.pattern(back, beats, between, first, beats | between)
        band.play(steps, band.roots[steps] + 14, (0, 2, 4))
    if solo or random.random() < 0.3:
        steps = band.pattern(every, every, beats | between)
        figure = np.resize(np.append(random.choice([-7, 0]), random.choice([2, 4, 7, 9], band.parts * random.integers(1, 3) - 1)), len(every))
        band.play(steps, band.roots[steps] + 14 + figure[steps])
    if random.random() < 0.75:
        steps = np.flatnonzero((random.random(len(every)) < band.weights * random.uniform(0.4, 1.1) + random.uniform(0, 0.2)) & (band.times < seconds))
        band.play(steps, 17 + np.cumsum(random.integers(-2, 3, len(steps))) % 10)
    return sound.in_room(random, band.samples + 1e-4 * sound.noise(random, len(band.samples)), RATE, -22, -4), band.times[beats]


def timekeeper(random: Generator, strokes: list[np.ndarray], seconds: float) -> tuple[np.ndarray, np.ndarray]:
    """Claps, sticks or one drum alone, marking every beat. With nothing else to go by, people tap that very pulse."""
    band, times = Band(random, seconds), np.arange(RATE // 2) / RATE
    ring = np.sin(2 * np.pi * sound.log_uniform(random, 70, 3000) * times) * np.exp(-times / sound.log_uniform(random, 0.008, 0.12))
    clap = hiss(random, sound.log_uniform(random, 0.004, 0.06), random.uniform(-4, 2))
    stroke = [strokes[random.integers(len(strokes))], clap, ring + random.uniform(0, 0.3) * clap][random.integers(3)]
    if random.random() < 0.5:
        band.weights[:] = 1
    band.add(np.flatnonzero(band.on_beat), [stroke] * len(band.times), 1)
    if random.random() < 0.3:
        band.add(np.flatnonzero(~band.on_beat), [stroke] * len(band.times), sound.decibels(random, -22, -10))
    return band.samples + 1e-4 * sound.noise(random, len(band.samples)), band.times[band.on_beat]
