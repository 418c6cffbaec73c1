"""The export dialog and the score pane."""
import subprocess

import pieces
from desktop import wait_for
from programs import events

SIZE = (1200, 700)
PANE_MIDDLE = (600, 575)


def test_a_typed_extension_picks_the_format(launch, tmp_path):
    window = launch(pieces.tabla().write(tmp_path / "solo.melograph"), size=SIZE)
    for name in ["solo.pdf", "solo.musicxml"]:
        window.keys("ctrl+e")
        window.wait_dialog("Export Options")
        window.keys("Return")
        window.choose_file("^Export$", tmp_path / name, saving=True)
        wait_for((tmp_path / name).exists, name)
        window.xdotool("windowactivate", "--sync", window.id)
    assert "TiReKiTe" in subprocess.run(["pdftotext", tmp_path / "solo.pdf", "-"], capture_output=True, text=True).stdout
    assert "<score-partwise" in (tmp_path / "solo.musicxml").read_text()


def test_a_restricted_document_is_asked_about_before_export_and_print(launch, tmp_path):
    piece = pieces.tabla()
    piece.project["metadata"]["restricted"] = True
    window = launch(piece.write(tmp_path / "solo.melograph"), size=SIZE)
    window.keys("ctrl+e")
    window.wait_dialog("Export Options")
    window.keys("Return")
    window.wait_dialog("Restricted")
    window.keys("Escape")
    window.xdotool("windowactivate", "--sync", window.id)
    window.keys("ctrl+p")
    window.wait_dialog("Restricted")


def test_a_click_in_the_pane_selects_the_event(launch, tmp_path):
    project = pieces.tabla().write(tmp_path / "solo.melograph")
    before = events(project, "bols")
    window = launch(project, size=SIZE)
    if not window.is_on("bottom-pane"):
        window.action("bottom-pane")
    window.click(*PANE_MIDDLE)
    window.keys("Delete")
    window.wait_modified()
    window.save()
    assert len(events(project, "bols")) == len(before) - 1
