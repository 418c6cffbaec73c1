"""Splices single tabla strokes into phrases, on instruments and in rooms that are made up at random."""
from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
from scipy import fft, signal

RATE = 16000
# In the order of MeloBol, with Ti played as Te.
BOLS = ["Ge", "Ke", "Na", "Tin", "Tun", "Te", "Dha", "Dhin", "Dhun"]
DAYAN_OF = {"Dha": "Na", "Dhin": "Tin", "Dhun": "Tun"}
SOLO_NAMES = {"Ge": "GA GHE GE GHI GI GHEN", "Ke": "KA KAT KE KI KII KDA KRA KRI KRU", "Na": "N NA TAA D DA DAA",
              "Tin": "TII TIN", "Tun": "TU DI DIN DING", "Te": "TA TI RA TE RE TIT CHAP TRA DHE DHET KAR", "Dha": "DHA",
              "Dhin": "DHI DHIN"}
# File names without their extension, or without their number too. Those of dirt and loofa are model-labelled.
STROKE_NAMES = {
    "compmusic": {"Ge": "ga ge", "Ke": "ka kat ke", "Na": "na", "Tin": "tin", "Tun": "tun", "Te": "te tak tit",
                  "Dha": "dha", "Dhin": "dhin dhi", "Dhun": "dhun dun dhen"},
    "mmiron": {"Ge": "ghe", "Ke": "ke", "Na": "na_01 na_03", "Tin": "tas", "Tun": "tun na_02", "Te": "te re dhec"},
    "msarkar": {"Ge": "ge", "Ke": "ke", "Na": "na ta", "Tin": "tin", "Tun": "tu", "Te": "te re", "Dha": "dha", "Dhin": "dhin"},
    "tabalchi": {"Ge": "ge", "Ke": "ke kat", "Na": "na ta", "Tun": "thun tin di", "Te": "te", "Dha": "dha", "Dhin": "dhin"},
    "dirt": {"Ge": "bass-flick_02 lower-hit_04 lower-hit_05 lower-hit_06", "Na": "d-sharp-hit hi-hit_05 hi-hit_09",
             "Tun": "hi-hit_04 hi-hit_06", "Te": "hi-hit_01 hi-hit_02 hi-hit_03"},
    "loofa": {"Ge": " ".join(f"bahia_{n:02}" for n in (1, 2, 7, 9, 12, 14, 15, 16, 17, 18)), "Na": "a_01 a_02 a_03 a_26 a_27 a_28",
              "Tin": "a_04 a_05 a_06 a_07", "Tun": " ".join(f"a_{n:02}" for n in (8, *range(19, 26))),
              "Te": " ".join(f"a_{n:02}" for n in range(9, 19))},
}
LEAD = 32  # samples kept before an attack
Strokes = dict[str, list[np.ndarray]]
Solo = list[tuple[float, str]]


@dataclass
class Phrase:
    samples: np.ndarray
    times: np.ndarray
    bols: list[str]


def load(path: Path, seconds: float) -> np.ndarray:
    with soundfile.SoundFile(path) as sound:
        samples = sound.read(int(seconds * sound.samplerate), always_2d=True).mean(axis=1)
        return signal.resample_poly(samples, RATE // 50, sound.samplerate // 50).astype(np.float32)


def trimmed(samples: np.ndarray) -> np.ndarray:
    """From just before the attack, at twice the rate so that it can be retuned by interpolation."""
    start = int(np.argmax(np.abs(samples) > 0.2 * np.abs(samples).max()))
    samples = np.pad(samples, (LEAD, 0))[start:start + int(1.3 * RATE)].copy()
    samples[:LEAD // 2] *= np.linspace(0, 1, LEAD // 2)
    samples[-len(samples) // 5:] *= np.linspace(1, 0, -(-len(samples) // 5))
    return signal.resample_poly(samples / np.abs(samples).max(), 2, 1).astype(np.float32)


def instruments(learn: Path) -> dict[str, Strokes]:
    found: dict[str, Strokes] = {name: defaultdict(list) for name in STROKE_NAMES}
    for path in sorted((learn / "tabla-strokes").glob("*/*")):
        name = path.parent.name.partition("-")[0]
        for bol, stems in STROKE_NAMES[name].items():
            if {path.stem, path.stem.rpartition("_")[0]} & set(stems.split()):
                found[name][bol].append(trimmed(load(path, 1.6)))
    return {name: dict(strokes) for name, strokes in found.items()}


def solos(learn: Path) -> list[Solo]:
    bol_of = {name: bol for bol, names in SOLO_NAMES.items() for name in names.split()}
    rows = [[line.split() for line in path.read_text().splitlines() if line.strip()] for path in sorted((learn / "tabla-text/solo").glob("*.txt"))]
    return [[(float(row[0]), bol_of[row[-1]]) for row in solo] for solo in rows]


def other_music(learn: Path, folders: tuple[str, ...]) -> list[np.ndarray]:
    paths = [path for folder in folders for path in sorted(p for p in (learn / folder).iterdir() if p.suffix in (".flac", ".mp3"))[:12]]
    return [samples / samples.std() for samples in (load(path, 20) for path in paths) if len(samples) > 4 * RATE]


def colour(random: np.random.Generator, bins: int, decibels: float) -> np.ndarray:
    knots = np.geomspace(50, RATE / 2, 9)
    gains = random.normal(0, decibels, 9) + random.normal(0, decibels) * np.linspace(-1, 1, 9)
    return np.interp(np.linspace(0, RATE / 2, bins), knots, 10 ** (gains / 20)).astype(np.float32)


def varied(random: np.random.Generator, stroke: np.ndarray, ratio: float, decay: float, tint: np.ndarray) -> np.ndarray:
    places = np.arange(0, len(stroke) - 8, 2 * ratio).astype(np.float32)[:RATE]
    low = places.astype(np.int32)
    samples = stroke[low] + (stroke[low + 1] - stroke[low]) * (places - low)
    samples *= np.exp(-decay * np.minimum(np.arange(len(samples), dtype=np.float32) / RATE, 1 if decay > 0 else 0.1))
    samples[-160:] *= np.linspace(1, 0, 160)
    samples = np.convolve(samples, tint)[:len(samples)]
    return samples * (10 ** (random.normal(0, 1.5) / 20) / np.abs(samples).max())


def short_filter(random: np.random.Generator, decibels: float) -> np.ndarray:
    """Of minimum phase, so that the attack stays where it is."""
    cepstrum = fft.irfft(np.log(colour(random, 65, decibels)))
    cepstrum[1:64] *= 2
    cepstrum[65:] = 0
    return fft.irfft(np.exp(fft.rfft(cepstrum)))[:32].astype(np.float32)


def slapped(random: np.random.Generator, stroke: np.ndarray) -> np.ndarray:
    noise = signal.lfilter([1], [1, -random.uniform(0.7, 0.97)], random.standard_normal(len(stroke)))
    noise[:2 * LEAD] = 0
    return (stroke + noise / noise.std() * random.uniform(0.15, 0.6) * np.exp(-np.arange(len(stroke)) / 600)).astype(np.float32)


def made_up_tabla(random: np.random.Generator, real: list[Strokes]) -> Strokes:
    """A dayan and a bayan, often of different pairs, each retuned, coloured and damped in its own way."""
    def having(bol: str, wanted: Strokes | None) -> Strokes:
        able = [strokes for strokes in real if bol in strokes]
        return wanted if wanted and bol in wanted else able[random.integers(len(able))]

    dayan = having("Na", None)
    bayan = dayan if random.random() < 0.5 else None
    dayan_ratio, bayan_ratio = 2 ** random.uniform(-0.35, 0.55), 2 ** random.uniform(-0.35, 0.35)
    tabla: Strokes = {}
    for bol in BOLS[:6]:
        left = bol in ("Ge", "Ke")
        stand_in = "Na" if bol == "Tin" and bol not in dayan else bol
        takes = having(stand_in, bayan if left else dayan)[stand_in]
        decay = random.uniform(-12, 20) if bol in ("Ke", "Te") else random.exponential(3) - 1
        if bol in ("Ke", "Te") and random.random() < 0.2:  # few closed strokes were recorded, so some are open ones, damped
            takes, decay = having("Ge", bayan)["Ge"] if left else dayan["Tun"], random.uniform(45, 120)
            takes = [slapped(random, take) for take in takes[:3]] if left else takes
        tint, gain = short_filter(random, 3), 10 ** (random.normal(-4 if bol in ("Ke", "Te") else 0, 3) / 20)
        tabla[bol] = [gain * varied(random, takes[random.integers(len(takes))], bayan_ratio * 2 ** random.normal(0, 0.06) if left else dayan_ratio, decay, tint) for _ in range(3)]
    if "Tin" not in dayan:
        del tabla["Tin"]
    for bol in DAYAN_OF:
        if bol in dayan and random.random() < 0.35:
            tabla[bol] = [varied(random, take, dayan_ratio, random.exponential(2), short_filter(random, 2)) for take in dayan[bol][:4]]
    return tabla


def timing(random: np.random.Generator, solo: Solo, seconds: float) -> Solo:
    """A stretch of a solo at another speed. Most bols are drawn anew, so that the sound alone is learnt."""
    first, speed = random.integers(max(1, len(solo) - 40)), 2 ** random.uniform(-1.3 if random.random() < 0.3 else -0.3, 0.3)
    shuffled, kept = random.choice([0.3, 1]), [(-1.0, "")]
    for time, bol in solo[first:]:
        time = 0.15 + (time - solo[first][0]) / speed + random.uniform(0, 0.005)
        if kept[-1][0] + 0.03 <= time < seconds - 0.1:
            kept.append((time, BOLS[random.choice(9, p=[.16, .18, .13, .06, .07, .18, .11, .07, .04])] if random.random() < shuffled else bol))
    return kept[1:]


def splice(random: np.random.Generator, tabla: Strokes, played: Solo, seconds: float) -> Phrase:
    hits: list[tuple[int, bool, np.ndarray]] = []
    bols, spread, balance = [], random.uniform(1, 5), random.normal(0, 3)
    ghosts: list[tuple[int, np.ndarray]] = []
    looseness, sympathy = random.choice([0.002, 0.004, 0.009]), random.choice([0, 0, 0.3])
    for time, bol in played:
        if "Tin" not in tabla and bol not in tabla:
            bol = {"Tin": "Na", "Dhin": "Dha"}.get(bol, bol)
        parts = [bol] if bol in tabla else [DAYAN_OF[bol], "Ge"]
        gains = [0.0] if bol in tabla else [min(0, b := balance + random.normal(0, 2)), min(0, -b)]
        if bol in ("Na", "Tin", "Tun") and random.random() < (0.07 if bol == "Na" else 0.2):
            parts, gains = [bol, "Ke"], [0, random.uniform(-12, 0)]
        loudness, lag = random.normal(0, spread), np.clip(random.normal(0, looseness), -0.02, 0.02)
        if len(parts) == 1 and random.random() < sympathy:  # the other drum rings along, or a wrist leaves the bayan
            other = tabla["Na" if bol in ("Ge", "Ke") else "Ge"][0]
            later = int(random.uniform(0.12, 0.35) * RATE) if bol not in ("Ge", "Ke") and random.random() < 0.6 else 0
            swell = np.minimum(1, np.arange(len(other), dtype=np.float32) / random.uniform(150, 500))
            ghosts.append((int(time * RATE) + later, other * swell * 10 ** (random.uniform(-34, -17 if later else -24) / 20)))
        for index, (part, gain) in enumerate(zip(parts, gains)):
            start = int((time + max(0, lag if index else -lag) * (len(parts) > 1)) * RATE) - LEAD
            hits.append((start, part in ("Ge", "Ke"), tabla[part][random.integers(len(tabla[part]))] * np.float32(10 ** ((gain + loudness) / 20))))
        bols.append(bol)
    samples = np.zeros(int((seconds + 1.5) * RATE), np.float32)
    for start, sound in ghosts:
        samples[start:start + len(sound)] += sound
    # A hand stops its own drum; a sampler may stop both, or neither.
    stops, fade = random.choice(["own", "both", "none"], p=[0.6, 0.15, 0.25]), np.exp(-np.arange(RATE, dtype=np.float32) / (RATE * random.uniform(0.004, 0.03)), dtype=np.float32)
    fade[fade < 1e-6] = 0
    for index, (start, left, sound) in enumerate(hits):
        stop = next((at - start for at, side, _ in hits[index + 1:index + 12] if at > start + 320 and (stops == "both" or (stops == "own" and side == left))), RATE)
        samples[start:start + min(stop, len(sound))] += sound[:stop]
        if stop < len(sound):
            rest = sound[stop:stop + 2400]
            samples[start + stop:start + stop + len(rest)] += rest * fade[:len(rest)]
    return Phrase(samples[:int(seconds * RATE)], np.array([time for time, _ in played]), bols)


def recorded(random: np.random.Generator, samples: np.ndarray, accompaniments: list[np.ndarray]) -> np.ndarray:
    """Through a microphone in a room, perhaps with noise, hum or a melody."""
    count = len(samples)
    response = np.zeros(RATE // 2, np.float32)
    if random.random() < 0.55:
        response = (random.standard_normal(RATE // 2) * np.exp(-6.9 * np.arange(RATE // 2) / RATE / random.uniform(0.15, 0.9))).astype(np.float32)
        response[:random.integers(40, 300)] = 0
        response *= 10 ** (random.uniform(-22, 0) / 20) / np.linalg.norm(response)
    response[0] = 1
    tint = short_filter(random, 3.5)
    if random.random() < 0.3:  # a telephone's microphone loses the bayan's lowest partial
        response = signal.lfilter(*signal.butter(2, random.uniform(60, 200), "high", fs=RATE), response).astype(np.float32)
    samples = signal.oaconvolve(samples, np.convolve(response, tint))[:count]
    samples /= samples.std()
    if random.random() < 0.6:
        noise = signal.lfilter([1], [1, -random.choice([0, 0.8, 0.97])], random.standard_normal(count, np.float32))
        samples += noise * (10 ** (random.uniform(-50, -10) / 20) / noise.std())
    if random.random() < 0.12:
        cycle = np.arange(RATE // 10) * 2 * np.pi * random.choice([50, 60]) / RATE
        samples += np.resize(sum(np.sin(k * cycle) / k for k in range(1, 6)), count) * 10 ** (random.uniform(-30, -8) / 20)
    if accompaniments and random.random() < 0.2:
        samples += np.resize(accompaniments[random.integers(len(accompaniments))], count) * 10 ** (random.uniform(-28, -10) / 20)
    return samples


def phrase(random: np.random.Generator, real: list[Strokes], texts: list[Solo], accompaniments: list[np.ndarray], seconds: float) -> Phrase:
    made = splice(random, made_up_tabla(random, real), timing(random, texts[random.integers(len(texts))], seconds), seconds)
    made.samples = recorded(random, made.samples, accompaniments)
    return made
