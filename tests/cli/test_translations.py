"""Each translation is whole, sound, marked for what it is, and used."""
import os
import subprocess

import pytest

from programs import ROOT, cli


@pytest.mark.parametrize("language", (ROOT / "po/LINGUAS").read_text().split())
def test_translation(language):
    catalogue = ROOT / f"po/{language}.po"
    subprocess.run(["msgfmt", "--check", "--output-file=/dev/null", catalogue], check=True)
    subprocess.run(["msgcmp", catalogue, ROOT / "po/melograph.pot"], check=True)
    assert "machine translation" in catalogue.read_text()[:1500].lower()
    english = cli("info", "missing.wav", "--loud", status=2).stderr
    assert cli("info", "missing.wav", "--loud", status=2, env={**os.environ, "LANGUAGE": language}).stderr != english
