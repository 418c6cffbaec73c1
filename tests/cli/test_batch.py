"""A whole archive."""
import subprocess

import pytest

from programs import BUILD, cli, rows, tones, write_sound

GOOD = ["1974/side a.csv", "1974/side b.csv", "1980/take.flac.csv", "1980/take.wav.csv"]


@pytest.fixture
def archive(tmp_path):
    for name in ["1974/side a.wav", "1974/side b.WAV", "1980/take.flac", "1980/take.wav"]:
        (tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
        write_sound(tmp_path / "in" / name)
    (tmp_path / "in/notes.txt").write_text("not a recording")
    return tmp_path / "in"


def written(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*.csv"))


def test_it_mirrors_paths_goes_on_past_a_bad_file_and_resumes(archive, tmp_path):
    (archive / "1974/broken.wav").write_text("no sound here")
    command = ["transcribe", archive, "--as", "voice", "--format", "csv", "-o", tmp_path / "out", "--jobs", 2]
    done = cli(*command, status=1)
    assert "4 transcribed" in done.stdout and "broken.wav" in done.stderr and written(tmp_path / "out") == GOOD
    (archive / "1974/broken.wav").unlink()
    write_sound(archive / "1974/side a.wav", tones([(1, 2, 300)]))
    assert "1 transcribed, 3 already done" in cli(*command, "--resume").stdout
    assert len(rows(tmp_path / "out" / GOOD[0])) == 1
    assert "4 transcribed" in cli(*command, "--resume", "--to", 2).stdout


def test_gnu_parallel_spreads_the_parts(archive, tmp_path):
    subprocess.run(["parallel", "-q", BUILD / "app/melograph-cli", "transcribe", archive, "--as", "voice", "--format", "csv", "-o", tmp_path / "out",
                    "--resume", "--jobs", "1", "--part", "{}/3", ":::", "1", "2", "3"], check=True, capture_output=True)
    assert written(tmp_path / "out") == GOOD and all(len(rows(tmp_path / "out" / name)) == 4 for name in GOOD)
