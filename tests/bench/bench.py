"""Speed and memory beside other programs, in one run. Name parts to run only those."""
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile

from desktop import Desktop, end
from programs import BUILD, EXAMPLE, SHARED
from sound_card import SoundCard

CLI = BUILD / "app/melograph-cli"
PROFILES = os.environ.get("PROFILES", "voice tabla karnatic whistle flute violin didjeridu beats").split()


def report(work, figure, target, met):
    print(f"| {work} | {figure} | {target} | {'met' if met else 'SHORT'} |", flush=True)


def make_recording(path, seconds, rate, channels):
    """Real music end to end: from the study material if it is there, and else from sonic-pi-samples."""
    if not path.exists():
        folders = [SHARED / "recordings/learn" / name for name in ("voice", "flute", "violin", "concerts", "tabla-thekas", "didjeridu")]
        sources = [file for folder in folders for file in sorted([*folder.glob("*.flac"), *folder.glob("*.mp3")])[:3]] or sorted(EXAMPLE.parent.glob("[lg]*.flac"))
        decode = ["ffmpeg", "-v", "quiet", "-t", "20", "-i"]
        music = np.concatenate([np.frombuffer(subprocess.run([*decode, file, "-ar", str(rate), "-ac", str(channels), "-f", "s16le", "-"], capture_output=True).stdout, "<i2") for file in sources]).reshape(-1, channels)
        with soundfile.SoundFile(path, "w", rate, channels, "PCM_16") as out:
            while out.frames < seconds * rate:
                out.write(music[:seconds * rate - out.frames])
    return path


def measure(*command, times=3):
    """The least wall time, and the peak memory in MiB."""
    runs = []
    for _ in range(times):
        began = time.monotonic()
        memory = subprocess.run(["/usr/bin/time", "-f", "%M", *map(str, command)], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, check=True).stderr.split()[-1]
        runs.append((time.monotonic() - began, int(memory) / 1024))
    return min(runs)


def beside(work, ours, peer, name, limit):
    report(work, f"{ours:.2f} s; {name} {peer:.2f} s; ratio {ours / peer:.2f}", f"ratio {limit}", ours <= limit * peer)


def analysis(room):
    audio = make_recording(room / "ten.wav", 600, 44100, 1)
    (room / "pitch.praat").write_text(f'Read from file: "{audio}"\nTo Pitch: 0, 75, 600\n')
    beside("Pitch of 10 minutes", measure(CLI, "pitch", audio, "-o", room / "out.csv")[0], measure("praat", "--run", room / "pitch.praat")[0], "Praat", 0.25)
    beside("Onsets of the same", measure(CLI, "transcribe", audio, "--as", "onsets", "-o", room / "out.csv")[0], measure("aubioonset", "-i", audio)[0], "aubioonset", 1)
    peer = measure("aubionotes", "-i", audio)[0]
    for profile in PROFILES:
        beside(f"`{profile}` of the same", measure(CLI, "transcribe", audio, "--as", profile, "-o", room / "out.csv", times=2)[0], peer, "aubionotes", 2)


def length(room):
    short, long = make_recording(room / "six.wav", 360, 48000, 2), make_recording(room / "hour.wav", 3600, 48000, 2)
    for profile in PROFILES:
        (brief, _), (whole, memory) = (measure(CLI, "transcribe", audio, "--as", profile, "-o", room / "out.csv", times=1) for audio in (short, long))
        report(f"`{profile}` of an hour", f"{whole / brief:.1f} times 6 minutes; {memory:.0f} MiB", "11 times; 300 MiB", whole <= 11 * brief and memory <= 300)


def screen_env(desktop):
    return {**os.environ, "DISPLAY": desktop.display, "GSK_RENDERER": "cairo", "GDK_BACKEND": "x11", "GDK_DEBUG": "gl-disable", "GTK_A11Y": "none",
            "GSETTINGS_BACKEND": "memory", "GIO_USE_VFS": "local", "DBUS_SESSION_BUS_ADDRESS": "disabled:"}


def peak_memory(process):
    return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]) / 1024


def sonic_visualiser(audio, env):
    """It gives no sign of being done, so the time is until it stops working."""
    version = subprocess.run(["sonic-visualiser", "--version"], env=env, capture_output=True, text=True)
    settings = Path(env["HOME"]) / ".config/sonic-visualiser/Sonic Visualiser.conf"
    settings.parent.mkdir(parents=True, exist_ok=True)
    settings.write_text(f"[Preferences]\nnetwork-permission-{re.search(r'[0-9]+[.][0-9.]+', version.stdout + version.stderr)[0]}=false\n")
    began = busy = time.monotonic()
    process, ticks = subprocess.Popen(["sonic-visualiser", "--no-audio", "--no-osc", "--no-splash", audio], env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL), 0
    while time.monotonic() - busy < 3:
        time.sleep(0.2)
        ticks, before = sum(map(int, Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()[11:13])), ticks
        busy = time.monotonic() if ticks - before > 4 else busy
    memory = peak_memory(process)
    end(process)
    return busy - began, memory


def opening(room):
    audio, marks = make_recording(room / "hour.wav", 3600, 48000, 2), {}
    with Desktop() as desktop:
        began = time.monotonic()
        process = subprocess.Popen([BUILD / "app/melograph", audio], env={**screen_env(desktop), "G_MESSAGES_DEBUG": "melograph"}, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        while "overview whole" not in marks:
            line = process.stdout.readline()
            assert line, "the program ended"
            marks[line.strip().rpartition(": ")[2]] = time.monotonic() - began
        memory = peak_memory(process)
        end(process)
        peer, peer_memory = sonic_visualiser(audio, screen_env(desktop))
    beside("An hour of stereo WAV, until the overview is whole", marks["overview whole"], peer, "Sonic Visualiser", 0.1)
    report("Its memory", f"{memory:.0f} MiB; Sonic Visualiser {peer_memory:.0f} MiB", "250 MiB", memory <= 250)
    report("Until it is usable", f"{marks['document shown']:.2f} s", "1 s", marks["document shown"] <= 1)


def frames(room):
    with Desktop() as desktop:
        printed = subprocess.run([BUILD / "tests/bench-frames", make_recording(room / "hour.wav", 3600, 48000, 2)], env=screen_env(desktop), capture_output=True, text=True, check=True, timeout=900).stdout
    for phase in ("scroll", "zoom", "edit"):
        times = np.array(re.findall(rf"{phase} (\d+)", printed), float) / 1000
        report(f"{phase.title()} with 100,000 events", f"{np.mean(times <= 16):.0%} of frames within 16 ms; median {np.median(times):.1f} ms", "95%", np.mean(times <= 16) >= 0.95)


def jobs(room):
    with SoundCard() as card:
        printed = subprocess.run([BUILD / "tests/bench-jobs", make_recording(room / "ten.wav", 600, 44100, 1)], env={**os.environ, **card.env, "JACK_NO_START_SERVER": "1"}, capture_output=True, text=True, check=True, timeout=900).stdout
    results = [line.split() for line in printed.splitlines()]
    slowest, dropouts = max(results, key=lambda row: int(row[1])), sum(int(row[2]) for row in results)
    report("The slowest cancel of any profile", f"{int(slowest[1]) / 1000:.0f} ms (`{slowest[0]}`)", "200 ms", int(slowest[1]) <= 200000)
    report("Dropouts at half speed during every profile", dropouts, "none", not dropouts)


PARTS = {part.__name__: part for part in (analysis, opening, frames, length, jobs)}

if __name__ == "__main__":
    if set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"The parts are: {', '.join(PARTS)}")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["HOME"] = folder
        print("| Work | Measured | Target | |\n|---|---|---|---|")
        for name in sys.argv[1:] or PARTS:
            PARTS[name](Path(folder))
