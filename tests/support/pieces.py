"""Small projects in each tradition's tiers, typed here, for the tests of scores."""
import itertools
import json
from pathlib import Path


def hz(midi):
    return 440 * 2 ** ((midi - 69) / 12)


class Piece:
    """Positions are in beats, the first of which falls one second in."""

    def __init__(self, title, beat_seconds=0.5, **metadata):
        self.ids = itertools.count(1)
        self.beat_seconds = beat_seconds
        self.project = {"format": "melograph", "version": 1, "metadata": {"title": title, **metadata}, "tiers": []}

    def tier(self, name, kind, **fields):
        self.project["tiers"].append({"id": next(self.ids), "name": name, "kind": kind, "events": [], **fields})
        return self.project["tiers"][-1]

    def add(self, tier, position, length=0, **fields):
        start, end = (round((1 + beat * self.beat_seconds) * 1e6) for beat in (position, position + length))
        tier["events"].append({"id": next(self.ids), "start_us": start, "end_us": end, "origin": "machine", "confidence": 1, **fields})
        return tier["events"][-1]

    def under(self, tier, event, label, **fields):
        tier["events"].append({**event, "id": next(self.ids), "anchor": event["id"], "label": label, "hz": 0, "detail": "", "comment": "", **fields})

    def beats(self, positions, details):
        tier = self.tier("beats", "beats")
        for position in positions:
            self.add(tier, position, detail=details.get(position, ""))

    def write(self, path):
        Path(path).write_text(json.dumps(self.project))
        return path


def tabla(cycles=1):
    piece = Piece("Theka and kaida", performers="Typed example")
    bols, sections = piece.tier("bols", "strokes"), piece.tier("sections", "sections")
    matras = ("Dha Dhin Dhin Dha Dha Dhin Dhin Dha Dha Tin Tin Na Na Dhin Dhin Dha "
              "Dha,Dha Ti,Te Dha,Dha Tin,Na Na,Na Ti,Re,Ki,Te -,Dha Dhin,Na Dha,Ge,Na - Dha,-,Ti,Te Ke,Na Dha Ti,Re,Ki,Te Dha,Ge Dhin,Na ").split() * cycles + ["Dha"]
    for beat, matra in enumerate(matras):
        parts = matra.split(",")
        for place, bol in enumerate(parts):
            if bol != "-":
                piece.add(bols, beat + place / len(parts), 0.2, label={"Re": "Te", "Ki": "Ke"}.get(bol, bol), detail=f"spelling={bol}")
    bols["events"][20]["comment"] = "Played on the sur."
    piece.add(sections, 0, 16, label="Theka")
    piece.add(sections, 16, 16, label="Kaida")
    piece.beats(range(len(matras) + 1), {0: "metre=tintal"})
    return piece


def karnatic():
    piece = Piece("Phrases in Mohanam", 1.0)
    piece.project |= {"detail": "raga=Mohanam", "tuning": {"reference_hz": 146.8, "naming": "sargam", "scale": "12-TET", "period_cents": 1200, "cents": list(range(0, 1200, 100))}}
    svaras = piece.tier("svaras", "notes")
    gamakas, sahitya = (piece.tier(name, "text", parent=svaras["id"]) for name in ("gamakas", "sahitya"))
    semitones = {"S": 0, "R2": 2, "G3": 4, "P": 7, "D2": 9}
    line = [("G3", 0, 2), ("G3", 0, 2), ("R2", 0, 4), ("S", 0, 1), ("S", 0, 1), ("R2", 0, 1), ("R2", 0, 1), ("G3", 0, 1), ("G3", 0, 1), ("R2", 0, 2),
            ("S", 0, 1), ("R2", 0, 1), ("G3", 0, .5), ("R2", 0, .5), ("S", 0, 1), ("D2", -1, 2), ("S", 0, 2), ("P", 0, 1), ("D2", 0, 1), ("S", 1, 2), ("D2", 0, 4)]
    position = 0
    for index, (label, octave, units) in enumerate(line * 3):
        note = piece.add(svaras, position, units / 4, label=label, hz=146.8 * 2 ** (octave + semitones[label] / 12), detail=f"octave={octave}")
        position += units / 4
        if units == 4 or octave == 1:
            piece.under(gamakas, note, "kampita" if units == 4 else "jaru", detail="direction=up")
        if index < 4:
            piece.under(sahitya, note, ["nin-", "nu", "ko-", "ri"][index])
    piece.beats(range(17), {0: "metre=4+2+2", 16: "metre=free"})
    return piece


def song(text=None):
    """Voice with words over clapsticks and didjeridu: an upbeat, tuplets, a tie, a double stop, ornaments,
    dynamics, a change of metre and an unmetred passage. `text` replaces every piece of users' text."""
    piece = Piece(text or "Song", performers=text or "Typed example", access_note=text or "For teaching")
    notes = piece.tier("notes", "notes", detail="key=D major")
    ornaments = piece.tier("ornaments", "text", parent=notes["id"])
    lyrics = piece.tier("lyrics", "text", parent=notes["id"], detail="role=lyrics")
    gloss = piece.tier("gloss", "text", parent=lyrics["id"], detail="role=gloss")
    translation = piece.tier("translation", "text", detail="role=translation")
    sticks, drone, sections = piece.tier(text or "clapsticks", "strokes"), piece.tier("didjeridu", "notes", profile="didjeridu"), piece.tier("sections", "sections")
    line = [(0, 1, 69), (1, .5, 74), (1.5, .5, 76), (2, 1 / 3, 78), (2 + 1 / 3, 1 / 3, 76), (2 + 2 / 3, 1 / 3, 74), (3, 1.5, 72), (4.5, 1.5, 71.5),
            (7, 2, 62), (7, 2, 69), (9, 1 / 3, 67), (9 + 1 / 3, 1 / 3, 67), (9 + 2 / 3, 1 / 3, 67), (10, 2 / 3, 71), (10 + 2 / 3, 1 / 3, 69), (11, 2, 66),
            (13.6, .7, 69), (14.3, .4, 70), (14.7, 3.5, 74), (19, .6, 73), (20, 1, 74), (21, 2, 62)]
    sung = [piece.add(notes, start, length, hz=hz(midi)) for start, length, midi in line]
    for index, detail in {0: "dynamic=p", 1: "hairpin=crescendo", 2: "hairpin=crescendo", 3: "dynamic=f"}.items():
        sung[index]["detail"] = detail
    sung[6] |= {"comment": text or "Sung flat in every verse.", "origin": "hand", "label": text or ""}
    for index, label, midi in [(1, "cut", 78), (7, "vibrato", 0), (11, "cut", 71), (12, "strike", 66), (13, "slide", 0), (15, text or "trill", 0)]:
        piece.under(ornaments, sung[index], label, hz=midi and hz(midi), end_us=sung[index]["start_us"])
    piece.under(ornaments, sung[10], "roll", end_us=sung[12]["end_us"])
    for index, syllable, meaning in [(0, "la", "the"), (1, "lu-", "moon"), (3, "na", None), (6, "sa-", "rises"), (7, "le", None), (18, "ya", "now")]:
        piece.under(lyrics, sung[index], text or syllable)
        if meaning:
            piece.under(gloss, lyrics["events"][-1], text or meaning)
    piece.add(translation, 0, 6, label=text or "The moon is rising now")
    for beat in [1, 2, 3, 3.5, 4, 5, 7, 9, 10, 11, 20, 21]:
        piece.add(sticks, beat)
    for start, length, label, midi in [(1, 2, "drone", 38), (3, 1, "toot", 52), (4, 1, "call", 57), (5, 4, "drone", 38), (9, 4, "drone", 38)]:
        piece.add(drone, start, length, label=label, hz=hz(midi))
    piece.add(sections, 0, 13, label=text or "Verse")
    piece.beats([*range(14), 20, 21, 22, 23], {1: "metre=4/4", 9: "metre=6/8", 13: "metre=free", 20: "metre=3/4"})
    return piece
