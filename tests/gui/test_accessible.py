"""What a screen reader is told."""
import subprocess
import sys

from desktop import wait_for
from programs import write_project, write_sound

READER = """
import pyatspi
def walk(node):
    yield node
    for child in node:
        yield from walk(child)
for node in walk(pyatspi.Registry.getDesktop(0)):
    states = node.getState()
    print(node.getRoleName(), "focused" * states.contains(pyatspi.STATE_FOCUSED), node.name or node.description, sep="|")
"""


def test_the_selected_event_is_announced_with_its_time(launch, tmp_path):
    project = write_project(tmp_path / "a.melograph", {"bols": ("strokes", [{"start": 1.25, "label": "Dhin", "confidence": 0.3}])}, write_sound(tmp_path / "a.wav"))
    window = launch(project, accessible=True)
    window.keys("alt+Right")

    def read():
        return subprocess.run([sys.executable, "-c", READER], env=window.env, capture_output=True, text=True).stdout

    wait_for(lambda: "|focused|Dhin at 0:01.250 in bols, doubtful" in read(), "the announcement")
