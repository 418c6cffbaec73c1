"""Trains the Karnatic networks: where svaras start, and which svara a stretch of the pitch curve is."""
from __future__ import annotations

import argparse
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

import engine
import karnatic_data as data
import numpy as np
import torch
from network import Layer, Network
from torch.nn import functional

CLI = engine.ROOT / "build/app/melograph-cli"
HELD_OUT = ("abhogi_vignesh", "kalyani_vignesh", "mohanam_badrinarayanan", "saveri_dharini", "begada_sreevidya")
HELD_OUT_FROM_SECONDS = 600
CHUNK = 128


def labelled(learn: Path, random: np.random.Generator) -> list[data.Take]:
    return [take for folder in (learn / "varnams", learn / "svaras") for row in data.index(folder)
            for take in data.read(folder / row["file"], row, engine.labels(folder / (row["file"].partition(".")[0] + ".txt")), random)]


def aligned(learn: Path, random: np.random.Generator) -> list[data.Take]:
    """Phrases known only as strings, with boundaries from the networks that are already in place."""
    takes = []
    with tempfile.TemporaryDirectory() as scratch:
        notation, out = Path(scratch, "notation.txt"), Path(scratch, "out.txt")
        for folder in (learn / "svara-phrases", learn / "concerts"):
            for row in data.index(folder):
                path, svaras = folder / row["file"], []
                for start, end, phrase in engine.labels(path.with_suffix(".txt")) if "violin" not in path.name else []:
                    notation.write_text(" ".join(phrase.upper()))
                    subprocess.run([CLI, "align", path, notation, "--tonic", row["tonic"], "--raga", row["raga"], "--from", str(start),
                                    "--to", str(end), "--tier", "svaras", "-o", out], check=True, capture_output=True)
                    svaras += engine.labels(out)
                takes += data.read(path, row, sorted(svaras), random) if svaras else []
    return takes


def split(takes: list[data.Take]) -> tuple[list[data.Take], list[data.Take]]:
    def part(take: data.Take, late: bool) -> data.Take:
        return replace(take, svaras=[s for s in take.svaras if (s[0] >= HELD_OUT_FROM_SECONDS) == late],
                       runs=[r for r in take.runs if (r[0] >= HELD_OUT_FROM_SECONDS) == late])
    return ([take if take.lead is None else part(take, False) for take in takes if take.name not in HELD_OUT],
            [take for take in takes if take.name in HELD_OUT] + [part(take, True) for take in takes if take.name == "kamakshi_1"])


def svara_rows(take: data.Take, jitter: float, random: np.random.Generator) -> tuple[torch.Tensor, torch.Tensor]:
    """Features of each of the raga's svaras for each label, and 1 where it is right, 0 where wrong and -1 where absent."""
    melody = data.Melody(take)
    letters = np.array(melody.letters + [-1] * (data.MOST_SVARAS - len(melody.letters)))
    svaras = [s for s in take.svaras if data.LETTERS.index(s[2][0]) in letters]
    rows = [melody.svara_features(*(np.array([a, b]) + random.normal(0, jitter * min(b - a, 0.5), 2))) for a, b, _ in svaras]
    right = [np.where(letters < 0, -1, letters == data.LETTERS.index(label[0])) for _, _, label in svaras]
    return torch.from_numpy(np.stack(rows)).half(), torch.from_numpy(np.stack(right))


def svara_scores(network: Network, rows: torch.Tensor, right: torch.Tensor) -> torch.Tensor:
    """The same sums as the network's own 1 x 1 convolutions, several times faster."""
    values = rows
    for layer, convolution in zip(network.layers, network.convolutions):
        values = functional.linear(values, convolution.weight[:, :, 0, 0], convolution.bias)
        values = functional.relu(values) if layer.rectify else values
    return values[..., 0].masked_fill(right < 0, -1e4).log_softmax(1)


def train_svaras(takes: list[data.Take], tests: list[data.Take], steps: int, random: np.random.Generator) -> Network:
    # Concert recordings are few and matter most, so they are varied more often.
    sets = [svara_rows(data.vary(take, np.exp(random.uniform(-0.6, 0.25)), random), 0.09, random)
            for take in takes for _ in range(4 if take.lead is None else 10)]
    rows, right = (torch.cat(column) for column in zip(*sets))
    del sets
    network = Network(1, data.SVARA_FEATURES, [Layer(128, normalise=False), Layer(48, normalise=False), Layer(1, rectify=False)])
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.15)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 6e-3, total_steps=steps, pct_start=0.1)
    for _ in range(steps):
        chosen = torch.randint(len(rows), (128,))
        batch = rows[chosen].float()
        batch[:, :, :-data.SLOT_FEATURES] *= (torch.rand(128, 1, data.SVARA_FEATURES - data.SLOT_FEATURES) > 0.1) / 0.9
        # Often the raga's name is withheld, so that the network also serves a raga known only by its scale.
        batch[:, :, -data.SLOT_FEATURES:] *= torch.rand(128, 1, 1) > 0.3
        scores = svara_scores(network, batch, right[chosen])
        loss = -scores.masked_fill(right[chosen] != 1, -1e4).logsumexp(1).mean()
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
    for take in tests:
        rows, right = svara_rows(take, 0, random)
        named = right.gather(1, svara_scores(network, rows.float(), right).argmax(1, keepdim=True)).float().mean()
        print(f"{take.name}: {named:.3f} named without the neighbours' names")
    return network


def boundary_rows(take: data.Take) -> np.ndarray:
    """Each run's features end to end, then the target and its weight as two more columns."""
    melody, parts = data.Melody(take), []
    starts = np.array([start for start, _, _ in take.svaras])
    # A varnam's labels follow the beat, so they are less exact.
    spread = 0.045 if take.lead is None else 0.03
    for start, end in take.runs:
        rows = melody.boundary_features(start - 0.3, end + 0.3)
        times = (round((start - 0.3) * 50) + np.arange(len(rows))) / 50
        target = np.exp(-0.5 * (np.abs(times[:, None] - starts).min(1) / spread) ** 2)
        parts.append(np.column_stack([rows, target, (times > start + 0.08) & (times < end - 0.08)]))
    return np.concatenate(parts).astype(np.float32)


def train_boundaries(takes: list[data.Take], steps: int, random: np.random.Generator) -> Network:
    def pool(chosen: list[data.Take], copies: int) -> torch.Tensor:
        return torch.from_numpy(np.concatenate([boundary_rows(data.vary(take, np.exp(random.uniform(-0.55, 0.2)), random))
                                                for take in chosen for _ in range(copies)]))

    pools = [pool([t for t in takes if t.lead is None], 3), pool([t for t in takes if t.lead is not None], 10)]
    network = Network(1, data.BOUNDARY_FEATURES, [Layer(32, 5), *(Layer(32, 3, time_dilation=d, residual=True) for d in (2, 4, 8, 16, 1)),
                                                  Layer(1, rectify=False)])
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.2)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 8e-3, total_steps=steps, pct_start=0.1)
    for _ in range(steps):
        batch = torch.cat([rows[torch.randint(len(rows) - CHUNK, (count, 1)) + torch.arange(CHUNK)] for rows, count in zip(pools, (14, 10))])
        sound = batch[:, :, data.PITCH_FEATURES + 1:data.BOUNDARY_FEATURES]
        sound += 0.2 * torch.randn_like(sound) * batch[:, :, data.PITCH_FEATURES, None]
        sound *= 0.5 + torch.rand(len(batch), 1, sound.shape[2])
        batch[:, :, data.PITCH_FEATURES:data.BOUNDARY_FEATURES] *= torch.rand(len(batch), 1, 1) > 0.15
        loss = functional.binary_cross_entropy_with_logits(network(batch[:, :, :-2])[:, :, 0], batch[:, :, -2], batch[:, :, -1])
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
    return network.eval()


def build_library(learn: Path, out: Path) -> None:
    """The gamaka forms, successions and the published method's onset weights, which the engine fits itself."""
    subprocess.run([CLI, "train", learn / "varnams", learn / "svaras", "--as", "karnatic", "-o", out / "karnatic-gamakas.json"], check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("learn", type=Path, help="the folder that holds varnams, svaras, svara-phrases and concerts")
    parser.add_argument("--out", type=Path, default=engine.ROOT / "data/models")
    parser.add_argument("--hold-out", action="store_true", help="leave out the phrases, five varnams and the end of the kriti")
    parser.add_argument("--steps", type=int, default=4000)
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(1)
    random = np.random.default_rng(1)
    if not arguments.hold_out:
        build_library(arguments.learn, arguments.out)
    takes = labelled(arguments.learn, random)
    takes, tests = split(takes) if arguments.hold_out else (takes + aligned(arguments.learn, random), [])
    ragas = sorted({take.raga for take in takes}) * 2 + [str(mela) for mela in range(1, 73, 5)]
    takes += [data.plain(raga, random) for raga in ragas]
    train_svaras(takes, tests, arguments.steps, random).save(arguments.out / "karnatic-svaras.net")
    train_boundaries(takes, arguments.steps // 3, random).save(arguments.out / "karnatic-boundaries.net")


if __name__ == "__main__":
    main()
