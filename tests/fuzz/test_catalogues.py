"""Users' files of metres and ragas are read once by each process, so they are fuzzed through the command line."""
import os
import random
import subprocess
from pathlib import Path

import irish
import pytest
from bols import played
from programs import BUILD, complained, write_sound

FILES = {"metres": "[mine]\nname=Mine\naliases=own;other\ntradition={}\ndivisions=3+2+2\nmarks=0;1;2\nsubdivision=2\n"
                   "theka=Tin Tin Na Dhin Na Dhin Na\ntheka-2=Tin - Na Dhin Na Dhin TiReKiTe\nslowest=90\nfastest=240\nlilt=0.55\nodds=0\n",
         "ragas": "[mine]\nname=Mine\naliases=own;other\nmela=16\narohana=S G3 R1 G3 M1 P N2 S\navarohana=S N2 S D2 P G3 R1 S\n"}
ODD = ["", "0", "-1", "1", "999999999999", "1e30", "1e-9", "nan", "inf", "+", "1+" * 200 + "1", "64+64", ";", ";;;;", "-", "- - - - - - -",
       "Dha " * 300, "S", "S S", "P " * 200, "%s%n", "धा", "[", "\\", "mine", "tintal", "\"#(", "\n[mine]\n"]
USES = {"tabla": ("hindustani", "--tala", "mine"), "karnatic": ("karnatic", "--tala", "mine", "--raga", "mine", "--tonic", "293"),
        "whistle": ("irish", "--metre", "mine")}


def mutated(text, chance):
    lines = text.splitlines()
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(lines))
        key, _, value = lines[at].partition("=")
        cut = chance.randint(0, len(value))
        lines[at] = chance.choice(["", f"{key}={chance.choice(ODD)}", f"{key}={chance.choice(ODD)}", f"{key}={value[:cut]}{chance.choice(ODD)}{value[cut:]}"])
    return "\n".join(lines)


@pytest.mark.parametrize("profile", USES)
def test_any_catalogue_gives_a_score_or_a_message(profile, tmp_path):
    tradition, *options = USES[profile]
    sound = tmp_path / "a.wav"
    if profile == "tabla":
        played(sound, "tempo: 200\n" + "Tin Tin Na Dhin Na Dhin Na\n" * 3)
    else:
        write_sound(sound, irish.play(irish.plain(irish.REEL * 2), irish.FLUTE_D), irish.RATE)
    chance, accepted = random.Random(os.environ.get("MELOGRAPH_FUZZ_SEED", "1") + profile), 0
    for _ in range(int(os.environ.get("MELOGRAPH_FUZZ_CASES", "500")) // 40):
        texts = {folder: text.format(tradition) for folder, text in FILES.items()}
        spoilt = chance.choice(list(texts)) if profile == "karnatic" else "metres"
        texts[spoilt] = mutated(texts[spoilt], chance)
        for folder, text in texts.items():
            path = Path(os.environ["HOME"]) / ".local/share/melograph" / folder / "mine.ini"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        output = tmp_path / ("a.musicxml" if profile == "whistle" else "a.pdf")
        done = subprocess.run([BUILD / "app/melograph-cli", "transcribe", sound, "--as", profile, *chance.choice([options, options, []]), "-o", output],
                              capture_output=True, text=True, errors="replace", timeout=120)
        assert not complained(done) and (done.returncode == 0 or (done.returncode in (1, 2) and done.stderr)), f"{done.stderr}\n{texts[spoilt]}"
        accepted += done.returncode == 0
    assert accepted
