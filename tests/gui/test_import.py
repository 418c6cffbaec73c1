"""Import as tiers of the open document."""
from programs import events, write_project, write_sound


def start(launch, tmp_path, name, text):
    project = write_project(tmp_path / "a.melograph", {"notes": ("notes", [{"start": 0.5, "end": 1, "hz": 220}])}, write_sound(tmp_path / "a.wav"))
    (tmp_path / name).write_text(text)
    window = launch(project)
    window.keys("ctrl+i")
    window.choose_file("Import as Tiers", tmp_path / name)
    return window, project


def test_labels_come_in_as_one_step_of_undo(launch, tmp_path):
    window, project = start(launch, tmp_path, "verses.txt", "1\t2\tfirst\n2\t3\tsecond\n")
    window.wait_modified()
    window.wait_main()
    window.save()
    assert [e["label"] for e in events(project, "verses")] == ["first", "second"]
    window.keys("ctrl+z")
    window.save()
    assert not events(project, "verses") and len(events(project, "notes")) == 1


def test_ambiguous_columns_are_previewed_and_swapped_by_keyboard(launch, tmp_path):
    window, project = start(launch, tmp_path, "drones.csv", "0,110.5,30.5\n200,55.5,65.5\n")
    window.wait_dialog("Columns")
    window.keys("Tab", "Tab", "space", "Home", "Down", "Down", "Down", "Return", "Tab", "Tab", "Tab", "Return")
    window.wait_modified()
    window.wait_main()
    window.save()
    assert [(e["end_us"], e["hz"]) for e in events(project, "notes 2")] == [(110.5e6, 30.5), (255.5e6, 65.5)]
