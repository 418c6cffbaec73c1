"""A short run of the fuzzer over each parser. MELOGRAPH_FUZZ_CASES and MELOGRAPH_FUZZ_SEED make it long, or new."""
import os
import re
import subprocess

import pytest

from programs import BUILD, ROOT, SHARED

FUZZ = [BUILD / "tests/melograph-fuzz", "--root", ROOT] + (["--study", SHARED / "formats"] if (SHARED / "formats").exists() else [])
TARGETS = subprocess.run([*FUZZ, "--list"], capture_output=True, text=True, check=True).stdout.split()


def test_the_parsers_are_targets():
    assert {"melograph", "csv", "eaf", "textgrid", "midi", "scala", "riff", "metres", "network"} <= set(TARGETS)


@pytest.mark.parametrize("target", TARGETS)
def test_parser_survives(target, tmp_path):
    settings = ["--cases", os.environ.get("MELOGRAPH_FUZZ_CASES", "500"), "--seed", os.environ.get("MELOGRAPH_FUZZ_SEED", "1")]
    done = subprocess.run([*FUZZ, *settings, "--keep", tmp_path, target], capture_output=True, text=True, errors="replace",
                          env={"UBSAN_OPTIONS": "halt_on_error=1:print_stacktrace=1"} | os.environ)
    repeat = "".join(path.read_text() for path in tmp_path.glob("*.repeat"))
    assert done.returncode == 0 and "runtime error" not in done.stderr, f"{done.stderr}\nThe input is in {tmp_path}; repeat it with {repeat}"
    # If nothing gets past the first check, the rest of the parser is not being tried.
    assert int(re.search(r"(\d+) accepted", done.stdout)[1]) > 0
