"""Other programs' files, and tables as people really save them."""
import bz2
import csv
import json
import struct

import pytest

from programs import SHARED, cli, events, info, rows, shared, write_sound


def expected_files():
    if not (SHARED / "formats/expected.tsv").exists():
        return [pytest.param(None, id="none")]
    with open(SHARED / "formats/expected.tsv", newline="") as table:
        return [pytest.param(row, id=row["path"]) for row in csv.DictReader(table, delimiter="\t") if not row["path"].startswith("scala")]


def read(tmp_path, name, content, *options, status=0):
    """The file's events as (start, end, label, hz), and what was said about it."""
    source = tmp_path / name
    source.write_bytes(content if isinstance(content, bytes) else content.encode())
    done = cli("convert", source, "-o", tmp_path / "read.csv", *options, status=status)
    if status:
        assert not (tmp_path / "read.csv").exists()
        return done.stderr
    return [(float(r["start"]), float(r["end"]), r["label"], float(r["hz"] or 0)) for r in rows(tmp_path / "read.csv")], done.stderr


@pytest.mark.parametrize("row", expected_files())
def test_study_files_have_their_counts(row, tmp_path):
    path = shared("formats") / row["path"]
    kind, options = row["path"].split("/")[0], []
    if row["path"] == "sv/text.csv":
        assert "--columns" in cli("info", path, status=2).stderr
        options = ["--columns", "start,skip,label"]
    tiers = info(path, *options)["tiers"]
    if kind != "midi":
        assert len(tiers) == int(row["tiers"])
    if kind in ("eaf", "textgrid", "audacity"):
        cli("convert", path, "-o", tmp_path / "out.csv")
        assert sum(bool(r["label"].strip()) for r in rows(tmp_path / "out.csv")) == int(row["nonempty_annotations"])
    if kind != "textgrid":
        assert sum(tier["events"] for tier in tiers) == int(row["total_items"])
    if kind == "eaf":
        assert ("schema" in cli("info", path).stderr) == row["notes"].startswith("NOT")


def test_the_forms_of_a_textgrid_agree(tmp_path):
    found = []
    for form in ("binary", "chronological", "quotes_long_utf16", "quotes_short_utf8"):
        cli("convert", shared(f"formats/textgrid/made_{form}.TextGrid"), "-o", tmp_path / "out.csv")
        found.append(rows(tmp_path / "out.csv"))
    assert found[0] == found[1] == found[2] == found[3]
    assert [r["label"] for r in found[0][1:3]] == ['line one\ntext = "x" ! not a comment', "𝄞 \\a-^ 100%"]


def test_tony_layer_at_the_wrong_rate_is_reported_and_can_be_settled(tmp_path):
    layer = shared("formats/tony/kuroda_notes_a.svl")
    assert "--layer-rate 44100" in cli("info", layer).stderr
    cli("convert", layer, "--layer-rate", 44100, "-o", tmp_path / "layer.csv")
    cli("convert", layer.with_suffix(".csv"), "-o", tmp_path / "table.csv")
    for one, other in zip(rows(tmp_path / "layer.csv"), rows(tmp_path / "table.csv"), strict=True):
        assert float(one["start"]) == pytest.approx(float(other["start"]), abs=1e-5) and one["hz"] == other["hz"]


CLEAN = [(0.5, 1.25, "dhā é", 0), (61.0, 3723.5, "a, b; c", 0)]
TABLES = {
    "plain": 'start,end,label\n0.5,1.25,dhā é\n61,3723.5,"a, b; c"\n',
    "semicolons": 'Start;End;Label\n0,5;1,25;dhā é\n61;3723,5;"a, b; c"\n',
    "tabs": "start\tend\tlabel\n0,5\t1,25\tdhā é\n61\t3723,5\ta, b; c",
    "quoted commas": '"start","end","label"\n"0,5","1,25","dhā é"\n"61","3.723,5","a, b; c"\n',
    "clock": 'start,end,label\n0:00:00.5,0:01.25,dhā é\n1:01,1:02:03.5,"a, b; c"\n',
    "title": 'Lesson 3, Benares,,\nRecorded,1998,\n,,\n\nLABEL, End (s) ,Start Time\ndhā é,1.25,0.5\n,,\n"a, b; c",3723.5,61\n\n',
    "milliseconds": 'Begin Time (ms),Duration (ms),Annotation\n500,750,dhā é\n61000,3662500,"a, b; c"\n',
    "excel mark": 'sep=|\nstart|end|text\n0.5|1.25|dhā é\n61|3723.5|a, b; c\n',
    "own heading": 'no.,onset,offset,what I heard\n1,0.5,1.25,dhā é\n2,61,3723.5,"a, b; c"\n',
    "no header": '0.5,1.25,dhā é\n61,3723.5,"a, b; c"\n',
    "title and no header": "Lesson 3\n\n0.5\t1.25\tdhā é\n61\t3723.5\ta, b; c\n",
    "spaces": "0.5  1.25 dhā é\n61 3723.5   a, b; c\n",
    "elan": "words\t\t00:00:00.500\t00:00:01.250\t00:00:00.750\tdhā é\nwords\t\t00:01:01.000\t01:02:03.500\t01:01:02.500\ta, b; c\n",
}


@pytest.mark.parametrize("extension", ["csv", "TXT"])
@pytest.mark.parametrize("name", TABLES)
def test_tables_read_as_the_clean_one(name, extension, tmp_path):
    assert read(tmp_path, f"in.{extension}", TABLES[name])[0] == CLEAN


@pytest.mark.parametrize("encoding, ending", [("utf-8-sig", "\r\n"), ("utf-16", "\r"), ("utf-16-be", "\n"), ("cp1252", "\r\n")])
@pytest.mark.parametrize("extension", ["csv", "txt", "eaf", "TextGrid", "svl", "jams"])
def test_any_encoding_and_line_ending(extension, encoding, ending, tmp_path):
    (tmp_path / "in.txt").write_text("0.5\t1.25\t“café”\n")
    cli("convert", tmp_path / "in.txt", "-o", tmp_path / f"clean.{extension}")
    saved = (tmp_path / f"clean.{extension}").read_text().replace("\n", ending).encode(encoding)
    assert read(tmp_path, f"saved.{extension}", saved)[0] == [(0.5, 1.25, "“café”", 0)]


@pytest.mark.parametrize("text", ["1,220.5,0.5\n2,440.5,0.25\n", "1,0.5,220.5\n2,0.25,440.5\n", "1\t220.5\t0.5\n2\t440.5\t0.25\n", "1;1,5;220,5\n2;2,25;440,5\n"])
def test_values_settle_the_order_of_note_columns_and_say_so(text, tmp_path):
    found, said = read(tmp_path, "notes.csv", text)
    assert [(start, end, hz) for start, end, _, hz in found] == [(1, 1.5, 220.5), (2, 2.25, 440.5)]
    assert "were read as start," in said


def test_tony_notes_with_tabs_are_not_taken_for_labels(tmp_path):
    found, _ = read(tmp_path, "notes.txt", "1\t220.5\t0.5\n2\t440.5\t0.25\n3\t330.5\t0.5\n")
    assert [(end, hz) for _, end, _, hz in found] == [(1.5, 220.5), (2.25, 440.5), (3.5, 330.5)]


def test_ambiguous_columns_name_the_doubt_and_the_option(tmp_path):
    text = "0,110.5,30.5\n200,55.5,65.5\n"
    said = read(tmp_path, "drones.csv", text, status=2)
    assert all(word in said for word in ("drones.csv", "--columns", "start,hz,duration", "start,duration,hz"))
    assert "choose from" in read(tmp_path, "drones.csv", text, "--columns", "start,hertzz", status=2)
    assert read(tmp_path, "drones.csv", text, "--columns", "tony")[0][0][1::2] == (30.5, 110.5)
    assert read(tmp_path, "drones.csv", text, "--columns", "start,duration,hz")[0][0][1::2] == (110.5, 30.5)


def test_one_column_with_decimal_commas(tmp_path):
    assert [event[0] for event in read(tmp_path, "taps.csv", "0,011604\n1,705812\n")[0]] == [0.011604, 1.705812]


@pytest.mark.parametrize("name, text, cause", [
    ("a.csv", "start,end,label\n1,2,a\n3,soon,b\n", "line 3: “soon”"),
    ("a.txt", "1\t2\ta\n3\t4\tb\nx5\t6\tc\n", "line 3: “x5”"),
    ("a.txt", "1\t2\ta\n3\t4\tb\n6\t5\tc\n7\t8\td\n9\t10\te\n", "line 3 ends before"),
    ("a.csv", 'start,end,label\n1,2,"a\n3,4,b\n', "line 2 has a quote"),
    ("a.csv", "start,end\n#REF!,2\n", "line 2: “#REF!”"),
    ("a.csv", "just some words\n", "no rows with a time"),
    ("a.csv", "1," * 300, "256 columns"),
    ("a.csv", "time,hz\n0,100\n0.001,100\n0.002,100\n900000,100\n", "limit"),
    ("a.csv", "tier,start\n" + "".join(f"t{i},1\n" for i in range(1001)), "1000 tiers"),
    ("a.eaf", "<ANNOTATION_DOCUMENT>\n<TIER", "line 2"),
    ("a.eaf", "<html/>", "not a file of ELAN"),
    ("a.eaf", "<ANNOTATION_DOCUMENT>" + "<a>" * 5000, "100 levels"),
    ("a.jams", "[" * 100000, "depth"),
    ("a.TextGrid", '"ooTextFile" "TextGrid" 0 1 <exists> 1 "IntervalTier" "a" 0 1 2000000000 0 1 "x"', "cut short"),
    ("a.mid", "MThd", "cut short"),
], ids=lambda value: value[:20])
def test_bad_files_name_the_file_and_cause(name, text, cause, tmp_path):
    said = read(tmp_path, name, text, status=1)
    assert name in said and cause in said


def test_xml_loads_nothing_from_outside(tmp_path):
    (tmp_path / "private.txt").write_text("private")
    (tmp_path / "private.dtd").write_text('<!ENTITY e "private">')
    layer = '<sv><data><model id="1" dataset="2" sampleRate="10" type="sparse"/><dataset id="2"><point frame="1" label="a&e;"/></dataset></data></sv>'
    assert "entities" in read(tmp_path, "a.svl", f'<!DOCTYPE sv [<!ENTITY e SYSTEM "{tmp_path}/private.txt">]>{layer}', status=1)
    assert "private" not in read(tmp_path, "a.svl", f'<!DOCTYPE sv SYSTEM "{tmp_path}/private.dtd">{layer}')[0][0][2]


def test_a_session_unpacks_but_not_without_end(tmp_path):
    layer = b'<sv><model id="1" dataset="2" sampleRate="10" type="sparse"/><dataset id="2"><point frame="5" label="a"/></dataset></sv>'
    assert read(tmp_path, "a.ton", bz2.compress(layer))[0] == [(0.5, 0.5, "a", 0)]
    (tmp_path / "read.csv").unlink()
    assert "cut short" in read(tmp_path, "a.ton", bz2.compress(layer)[:-20], status=1)


def test_pitch_track_with_gaps_keeps_its_times(tmp_path):
    hop = 256 / 44100
    voiced = [*range(300, 400), *range(9000, 9100)]
    (tmp_path / "f0.csv").write_text("".join(f"{frame * hop:.3f},{100 + frame / 100}\n" for frame in voiced))
    cli("convert", tmp_path / "f0.csv", "--format", "pitch", "-o", tmp_path / "out.csv")
    found = [(float(r["time"]), float(r["hz"])) for r in rows(tmp_path / "out.csv") if float(r["hz"])]
    assert [hz for _, hz in found] == pytest.approx([100 + frame / 100 for frame in voiced])
    assert [time for time, _ in found] == pytest.approx([frame * hop for frame in voiced], abs=hop / 2)


def annotation(kind, name, text, **links):
    attributes = "".join(f' {key}="{value}"' for key, value in links.items())
    return f'<ANNOTATION><{kind}_ANNOTATION ANNOTATION_ID="{name}"{attributes}><ANNOTATION_VALUE>{text}</ANNOTATION_VALUE></{kind}_ANNOTATION></ANNOTATION>'


def test_eaf_dependent_tiers_unaligned_slots_and_faults(tmp_path):
    write_sound(tmp_path / "my song.wav")
    (tmp_path / "a.eaf").write_text(f"""<ANNOTATION_DOCUMENT DATE="2020-01-01T00:00:00Z">
        <HEADER><MEDIA_DESCRIPTOR MEDIA_URL="file:///C:/old/my%20song.wav" MIME_TYPE="audio/x-wav"/></HEADER>
        <TIME_ORDER><TIME_SLOT TIME_SLOT_ID="x"/><TIME_SLOT TIME_SLOT_ID="a" TIME_VALUE="1000"/><TIME_SLOT TIME_SLOT_ID="b" TIME_VALUE="3000"/></TIME_ORDER>
        <TIER TIER_ID="morphs" PARENT_REF="gone">{annotation("REF", "m2", "second", ANNOTATION_REF="w2", PREVIOUS_ANNOTATION="m1")}
            {annotation("REF", "m1", "first", ANNOTATION_REF="w2")}{annotation("REF", "m3", "loop", ANNOTATION_REF="m3")}</TIER>
        <TIER TIER_ID="words" PARENT_REF="line">{annotation("ALIGNABLE", "w1", "one", TIME_SLOT_REF1="a", TIME_SLOT_REF2="x")}
            {annotation("ALIGNABLE", "w2", "two", TIME_SLOT_REF1="x", TIME_SLOT_REF2="b")}</TIER>
        <TIER TIER_ID="line">{annotation("ALIGNABLE", "l", "one two", TIME_SLOT_REF1="a", TIME_SLOT_REF2="b")}</TIER></ANNOTATION_DOCUMENT>""")
    project = tmp_path / "a.melograph"
    said = cli("convert", tmp_path / "a.eaf", "-o", project).stderr
    assert all(words in said for words in ("wrong parent", "spread evenly: 1", "what is not there"))
    (line,), words, morphs = (events(project, tier) for tier in ("line", "words", "morphs"))
    assert [(e["start_us"], e["end_us"], e["anchor"]) for e in words] == [(1e6, 2e6, line["id"]), (2e6, 3e6, line["id"])]
    assert [(e["label"], e["start_us"], e["anchor"]) for e in morphs] == [("loop", 0, 0), ("first", 2e6, words[1]["id"]), ("second", 2.5e6, words[1]["id"])]
    assert json.loads(project.read_text())["recording"]["path"] == "my song.wav"


def test_midi_tempo_bends_lyrics_and_a_missing_end(tmp_path):
    track = bytes.fromhex("00ff580406031808 00ff05026c61 00904564 644500 00ff51030f4240 00e00050 00904564 64804500 c8")
    song = b"MThd" + struct.pack(">IHHH", 6, 0, 1, 100) + b"MTrk" + struct.pack(">I", len(track) + 9) + track
    found, said = read(tmp_path, "a.mid", song)
    assert [(start, end, hz) for start, end, _, hz in found] == [(0, 0.5, 440), (0.5, 1.5, 452.893)]
    assert "as far as it goes" in said and "lyric=la" in rows(tmp_path / "read.csv")[0]["detail"]
    read(tmp_path, "a.mid", song, "--all-tiers")
    assert [(r["label"], float(r["end"])) for r in rows(tmp_path / "read.csv", "lyrics")] == [("la", 0.5)]
    beats = rows(tmp_path / "read.csv", "beats")
    assert [float(r["start"]) for r in beats] == [0, 1] and "metre=6/8" in beats[0]["detail"]


def test_jams_from_other_programs(tmp_path):
    text = """{"annotations": [
        {"namespace": "note_midi", "data": [{"time": 1, "duration": 0.5, "value": 69, "confidence": NaN}]},
        {"namespace": "chord", "data": {"time": [2], "duration": [1], "value": ["NaN"], "confidence": [null]}}]}"""
    assert read(tmp_path, "a.jams", text)[0] == [(1, 1.5, "A4", 440), (2, 3, "NaN", 0)]


def test_code_pages_are_never_guessed_in_silence(tmp_path):
    japanese = "1\t2\t江差追分\n".encode("shift_jis")
    assert read(tmp_path, "a.txt", japanese, "--encoding", "shift_jis") == ([(1, 2, "江差追分", 0)], "")
    assert "--encoding" in read(tmp_path, "a.txt", "1\t2\tпесня\n".encode("cp1251"))[1]
    assert read(tmp_path, "a.txt", "1\t2\tdhā ".encode() + b"\xe9\n")[0] == [(1, 2, "dhā é", 0)]


def test_totals_and_headings_are_left_out_with_a_note(tmp_path):
    found, said = read(tmp_path, "a.csv", "tier,start,end\na,1,2\nSecond verse\n# checked\na,3,4\nTotal,4,6\n")
    assert [event[:2] for event in found] == [(1, 2), (3, 4)] and "left out: 3, from line 3" in said
