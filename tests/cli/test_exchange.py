"""What we write for other programs: they accept it, it reads back, and users' text stays text."""
import json
import random
import re
import shutil
import subprocess
from xml.etree import ElementTree

import jsonschema
import numpy as np
import pytest
import soundfile

from programs import cli, events, info, rows, shared, tones, write_project, write_sound

AWKWARD = ['say "dhā"', "back\\slash", "#(system)", "100%s", "<b>&amp;</b>", "two\n\nlines", "=1+1", "'=x", "-", "../../up", " padded ", "a --> b", "धा 𝄞", "a;b,c\td", "", "NA"]


def spans(labels):
    return [{"start": 0.25 * i, "end": 0.25 * i + 0.2, "label": label} for i, label in enumerate(labels)]


@pytest.fixture
def project(tmp_path):
    recording = write_sound(tmp_path / "field #1 & 100%.wav", np.stack([tones(), -0.5 * tones()], axis=1))
    return write_project(tmp_path / "a.melograph", {
        "notes": ("notes", [{"start": 0.5, "end": 1, "hz": 223.1, "detail": "velocity=0.5", "comment": "a=b; c"}, {"start": 0.75, "end": 1.7, "hz": 327.0, "confidence": 0.5}]),
        '=<"words">': ("text", spans(AWKWARD)),
        "bols": ("strokes", [{"start": 1, "label": "Dha"}, {"start": 1.5, "label": "Na", "origin": "hand"}]),
        "beats": ("beats", [{"start": 0.3 + 0.5 * i + 0.01 * i * i, "detail": "metre=3/4" if i == 1 else ""} for i in range(7)]),
    }, recording, metadata={"title": 'A <"title">\n\n--> &', "access_note": "Ask first"})


def convert(source, extension, *options):
    target = source.with_name(f"{source.stem}-{source.suffix[1:]}.{extension}")
    return target, cli("convert", source, "-o", target, *options).stderr


def contents(path):
    """Sorted (tier, label, start, end), with numbered tiers joined again."""
    return sorted((re.sub(r" \d+$", "", r["tier"]), r["label"], float(r["start"]), float(r["end"])) for r in rows(convert(path, "csv")[0]))


def assert_same(found, wanted):
    assert [event[:2] for event in found] == [event[:2] for event in wanted]
    assert [time for event in found for time in event[2:]] == pytest.approx([time for event in wanted for time in event[2:]], abs=0.000501)


@pytest.mark.parametrize("extension", ["csv", "eaf", "TextGrid", "jams", "svl"])
def test_round_trip_keeps_labels_times_and_kinds(project, extension):
    written, _ = convert(project, extension)
    assert_same(contents(written), contents(project))
    kinds = {tier["name"]: tier["kind"] for tier in info(written)["tiers"]}
    assert [kinds[name] for name in ("notes", "bols", "beats")] == ["notes", "strokes", "beats"]
    note = events(convert(written, "melograph")[0], "notes")[0]
    assert note["label"] == "" and note["hz"] == pytest.approx(223.1, abs=0.1)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("extension", ["csv", "eaf", "TextGrid", "jams"])
def test_random_documents_survive(extension, seed, tmp_path):
    draw = random.Random(seed)

    def event(index, length):
        start = draw.uniform(0, 30) + seed * 12000
        return {"start": start, "end": start + length, "label": f"{index:03}" + "".join(draw.choices("a \"',;\t\n<&%=\\!é#", k=draw.randrange(6)))}

    source = write_project(tmp_path / "a.melograph", {
        "spans": ("text", [event(i, draw.uniform(0.003, 3)) for i in range(60)]), "marks": ("points", [event(i, 0) for i in range(20)])})
    assert_same(contents(convert(source, extension)[0]), contents(source))


@pytest.mark.parametrize("extension", ["csv", "jams"])
def test_our_csv_reads_back_unchanged(project, extension):
    table, _ = convert(project, "csv")
    assert convert(convert(table, extension)[0], "csv")[0].read_bytes() == table.read_bytes()
    assert not [field for row in rows(table) for field in row.values() if field.startswith(("=", "+", "-", "@", "\t"))]


def test_csv_restores_ornaments_to_their_notes(tmp_path):
    (tmp_path / "a.csv").write_text("tier,start,end,label,hz\nnotes,0,1,,440\nnotes,1.03,2,,440\nornaments,1,1.03,cut,550\nornaments,0.7,0.95,slide,\n")
    project, _ = convert(tmp_path / "a.csv", "melograph")
    assert [e["anchor"] for e in events(project, "ornaments")] == [e["id"] for e in events(project, "notes")]


@pytest.mark.parametrize("extension", ["eaf", "TextGrid", "txt", "svl", "vtt", "mid"])
def test_losses_are_reported_once(project, extension):
    assert convert(project, extension)[1].count("comments") == 1


@pytest.mark.parametrize("extension", ["csv", "eaf", "TextGrid", "jams", "svl", "vtt", "mid", "txt"])
def test_only_the_chosen_tier_and_range_are_written(project, extension):
    text = convert(project, extension, "--tier", "bols", "--from", 1.2)[0].read_bytes()
    assert b"Na" in text and b"Dha" not in text and b"slash" not in text


def assert_valid_eaf(path):
    subprocess.run(["xmllint", "--nonet", "--noout", "--schema", shared("formats/eaf/schema/EAFv3.0.xsd"), path], check=True, capture_output=True)


def test_eaf_is_valid_linked_and_has_no_overlaps(project):
    written, said = convert(project, "eaf")
    assert "numbered tiers" in said
    assert [tier["name"] for tier in info(written)["tiers"]][:2] == ["notes", "notes 2"]
    assert info(written)["metadata"]["title"] == 'A <"title">\n\n--> &'
    assert json.loads(convert(written, "melograph")[0].read_text())["recording"]["path"] == "field #1 & 100%.wav"
    assert_valid_eaf(written)


@pytest.mark.parametrize("name", ["v23_elan_example", "v26_turkish_interlinear", "v30_symbolic", "v30_japanese_empty_tier", "v30_blank"])
def test_eaf_keeps_its_dependent_tiers(name, tmp_path):
    source = shared(f"formats/eaf/{name}.eaf")
    cli("convert", source, "-o", tmp_path / "a.eaf")
    assert_valid_eaf(tmp_path / "a.eaf")
    dependent = [{tier.get("TIER_ID") for tier in ElementTree.parse(path).iter("TIER") if tier.get("PARENT_REF")} for path in (source, tmp_path / "a.eaf")]
    assert dependent[0] == dependent[1]
    cli("convert", source, "-o", tmp_path / "b.csv")
    assert [r["label"] for r in rows(convert(tmp_path / "a.eaf", "csv")[0])] == [r["label"] for r in rows(tmp_path / "b.csv")]


def test_control_characters_leave_xml_well_formed(tmp_path):
    written, said = convert(write_project(tmp_path / "a.melograph", {"t": ("text", spans(["a\x01b"]))}), "eaf")
    assert "Control characters" in said and next(ElementTree.parse(written).iter("ANNOTATION_VALUE")).text == "a\ufffdb"


def test_jams_is_valid_and_carries_the_pitch_curve(project, tmp_path):
    (tmp_path / "f0.csv").write_text("time,hz,confidence\n0.0000,0.00,0.000\n0.0100,220.00,0.900\n0.0200,221.50,0.800\n")
    track, _ = convert(tmp_path / "f0.csv", "jams")
    assert convert(track, "csv", "--format", "pitch")[0].read_text() == (tmp_path / "f0.csv").read_text()
    schema = json.loads(shared("formats/jams/schema/jams_schema.json").read_text())
    for path in (track, convert(project, "jams")[0]):
        jsonschema.Draft4Validator(schema["definitions"]["Annotation"] | {"id": "", "definitions": schema["definitions"]}).validate(json.loads(path.read_text())["annotations"][0])
        jsonschema.validate(json.loads(path.read_text()), schema)


@pytest.mark.skipif(not shutil.which("praat"), reason="needs Praat")
def test_praat_reads_ours_and_we_read_its_forms(project, tmp_path):
    written, _ = convert(project, "TextGrid")
    forms = ["text", "short text", "binary", "chronological text"]
    (tmp_path / "f0.csv").write_text("time,hz\n0,0\n0.01,220\n0.02,221\n")
    track, _ = convert(tmp_path / "f0.csv", "PitchTier")
    (tmp_path / "resave.praat").write_text(f'Read from file: "{written}"\n' + "".join(f'Save as {form} file: "{tmp_path}/{form}.TextGrid"\n' for form in forms)
                                           + f'Read from file: "{track}"\nSave as binary file: "{track}"\n')
    subprocess.run(["praat", "--run", tmp_path / "resave.praat"], check=True, capture_output=True)
    for form in forms:
        assert_same(contents(tmp_path / f"{form}.TextGrid"), contents(project))
    assert [r["hz"] for r in rows(convert(track, "csv", "--format", "pitch")[0])] == ["220.00", "221.00"]


def test_midi_keeps_time_true_pitch_and_the_bar_lines(project):
    written, _ = convert(project, "mid")
    back, _ = convert(written, "csv", "--all-tiers")
    assert [float(r[key]) for r in rows(back, "notes") for key in ("start", "end", "hz")] == pytest.approx([0.5, 1, 223.1, 0.75, 1.7, 327], abs=0.005)
    assert [r["label"] for r in rows(back, "bols")] == ["Dha", "Na"]
    beats = rows(back, "beats")[1:]
    assert [float(r["start"]) for r in beats] == pytest.approx([0.3 + 0.5 * i + 0.01 * i * i for i in range(len(beats))], abs=1e-4)
    assert len(beats) >= 6 and "metre=3/4" in beats[1]["detail"]
    plain = rows(convert(convert(project, "mid", "--bends", "none")[0], "csv")[0], "notes")
    assert float(plain[0]["hz"]) == 220


def test_midi_does_not_drift_in_ten_hours(tmp_path):
    beats = [{"start": i * 0.7000003} for i in range(20)] + [{"start": 36000 + i * 0.4} for i in range(4)]
    source = write_project(tmp_path / "a.melograph", {"notes": ("notes", [{"start": 36000.7, "end": 36001, "hz": 440}]), "beats": ("beats", beats)})
    assert float(rows(convert(convert(source, "mid")[0], "csv")[0])[0]["start"]) == pytest.approx(36000.7, abs=0.001)


def test_captions_keep_text_inside_its_cue(project):
    blocks = convert(project, "vtt")[0].read_text().split("\n\n")
    cues = [block for block in blocks[1:] if not block.startswith("NOTE")]
    assert len(cues) == len(AWKWARD) - 1 + 4
    assert all(re.match(r"\d\d:\d\d:\d\d\.\d{3} --> [\d:.]{12}\n<v [^<>]+>[^<>]+$", cue) for cue in cues)
    assert cues == sorted(cues, key=lambda cue: cue[:12]) and "-->" not in "".join(set(blocks) - set(cues))
    assert "00:00:01.000 --> 00:00:01.500\n<v bols>Dha" in cues


def test_clips_are_the_recording_and_labels_are_never_paths(project, tmp_path):
    before = set(tmp_path.iterdir())
    cli("convert", project, "--format", "clips", "--tier", '=<"words">', "-o", tmp_path / "out")
    assert set(tmp_path.iterdir()) - before == {tmp_path / "out"}
    listed = rows(tmp_path / "out/clips.csv")
    assert len(listed) == len(AWKWARD) and listed[9]["file"] == "words-0010-up.wav"
    assert {path.name for path in (tmp_path / "out").iterdir()} == {r["file"] for r in listed} | {"clips.csv", "access-note.txt"}
    whole, _ = soundfile.read(tmp_path / "field #1 & 100%.wav")
    assert soundfile.read(tmp_path / "out" / listed[2]["file"])[0] == pytest.approx(whole[22050:30870], abs=1e-6)
    assert "new or empty folder" in cli("convert", project, "--format", "clips", "-o", tmp_path / "out", status=1).stderr
    cli("convert", project, "--tier", "bols", "--clip-margin", 0.1, "-o", tmp_path / "bols.clips")
    assert soundfile.info(tmp_path / "bols.clips/bols-0001-Dha.wav").duration == pytest.approx(0.7)
