"""Tabla sound for tests, from typed bols."""
from pathlib import Path

from programs import cli, rows

THEKA = "Dhin Na Dhin Dhin Na Tin Na Dhin Dhin Na "


def played(path, text, *options, names=None):
    """Renders the bols after a matra of silence. With `names`, writes labels beside the sound, renamed by it."""
    typed, table = (Path(path).with_name(f".typed{suffix}") for suffix in (".bols", ".csv"))
    typed.write_text("- " + text)
    cli("render", typed, "-o", path, *options)
    if names is not None:
        cli("convert", typed, "-o", table, *options)
        Path(path).with_suffix(".txt").write_text("".join(f"{r['start']}\t{r['start']}\t{names.get(r['label'], r['label'])}\n" for r in rows(table, "bols")))
    return path
