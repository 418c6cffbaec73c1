"""The real window on a private screen, driven with real keys and mouse."""
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path

from programs import BUILD

APP = "org.melograph.Melograph"
BUS_CONFIG = """<busconfig><type>session</type><listen>unix:tmpdir={}</listen><policy context="default">
<allow send_destination="*" eavesdrop="true"/><allow eavesdrop="true"/><allow own="*"/></policy></busconfig>"""


def wait_for(condition, what="a condition", seconds=60):
    """Returns the condition's first true value. The limit is for a hang, not a measure of speed."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.05)
    return value


def end(process):
    process.terminate()
    try:
        process.wait(10)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


class Desktop:
    def __enter__(self):
        self.server = subprocess.Popen(["Xvfb", "-displayfd", "1", "-screen", "0", "1920x1080x24", "-nolisten", "tcp", "-noreset"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        self.display = ":" + self.server.stdout.readline().strip()
        self.manager = subprocess.Popen(["openbox"], env={**os.environ, "DISPLAY": self.display}, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        wait_for(lambda: "window id" in self.run("xprop", "-root", "_NET_SUPPORTING_WM_CHECK"), "the window manager")
        return self

    def __exit__(self, *failure):
        end(self.manager)
        end(self.server)

    def run(self, *command):
        return subprocess.run(list(map(str, command)), env={**os.environ, "DISPLAY": self.display, "LC_ALL": "C.UTF-8"}, capture_output=True, text=True, timeout=120).stdout.strip()


class Window:
    """One run of the program. Coordinates count from the corner of its main window. It has no sound
    device unless `env` gives it one, and keeps its state under $HOME."""

    def __init__(self, desktop, *files, size=(1360, 820), env=None, program=BUILD / "app/melograph", opens=True, accessible=False):
        self.desktop = desktop
        self.room = tempfile.TemporaryDirectory()
        room = Path(self.room.name)
        (room / "bus.conf").write_text(BUS_CONFIG.format(room))
        (room / "alsa.conf").write_text("pcm.!default { type hw card 31 }\n")
        self.bus = subprocess.Popen(["dbus-daemon", f"--config-file={room}/bus.conf", "--print-address"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        self.env = {**os.environ, "DISPLAY": desktop.display, "XDG_RUNTIME_DIR": str(room), "GDK_BACKEND": "x11", "GSK_RENDERER": "cairo",
                    "DBUS_SESSION_BUS_ADDRESS": self.bus.stdout.readline().strip(), "GSETTINGS_BACKEND": "memory", "GIO_USE_VFS": "local",
                    "GTK_A11Y": "none", "GDK_DEBUG": "gl-disable", "ADW_DISABLE_PORTAL": "1", "JACK_NO_START_SERVER": "1",
                    # GTK keeps memory to the end, by stacks too short to suppress; every other check stays on.
                    "ASAN_OPTIONS": "detect_leaks=0",
                    "ALSA_CONFIG_PATH": str(room / "alsa.conf"), **(env or {})}
        self.registry = None
        if accessible:
            self.env |= {"GTK_A11Y": "atspi", "AT_SPI_BUS_ADDRESS": self.env["DBUS_SESSION_BUS_ADDRESS"]}
            self.registry = subprocess.Popen(["/usr/libexec/at-spi2-registryd"], env=self.env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            subprocess.run(["gdbus", "wait", "--session", "--timeout", "60", "org.a11y.atspi.Registry"], env=self.env, check=True)
        settings = Path(self.env["HOME"]) / ".config/gtk-4.0/settings.ini"
        settings.parent.mkdir(parents=True, exist_ok=True)
        settings.write_text("[Settings]\ngtk-enable-animations=false\ngtk-cursor-blink=false\ngtk-font-name=Cantarell 11\n")
        self.log = room / "log"
        self.killed = False
        with self.log.open("w") as log:
            self.process = subprocess.Popen([program, *map(str, files)], env=self.env, stdout=log, stderr=log)
        self.id = self.wait_window(re.escape(Path(files[0]).name) if files and opens else "Melograph")
        self.xdotool("windowsize", self.id, *size, "windowmove", self.id, 0, 0)
        self.settle()

    def xdotool(self, *words):
        return self.desktop.run("xdotool", *words)

    def wait_window(self, title):
        """Waits for a window of the program whose title matches, and returns its id."""
        def find():
            assert self.process.poll() is None, self.log.read_text()
            return self.xdotool("search", "--all", "--onlyvisible", "--pid", self.process.pid, "--name", title).split()
        return wait_for(find, f"a window titled {title}")[-1]

    def wait_dialog(self, title):
        """Waits until a dialog whose title matches has the keyboard."""
        wait_for(lambda: re.search(title, self.xdotool("getactivewindow", "getwindowname")), f"the dialog {title}")
        self.settle()

    def wait_main(self):
        wait_for(lambda: self.xdotool("getactivewindow") == self.id, "the main window")
        self.settle()

    def title(self):
        return self.xdotool("getwindowname", self.id)

    def call(self, method, *arguments):
        return subprocess.run(["gdbus", "call", "--session", "--dest", APP, "--object-path", "/org/melograph/Melograph/window/1",
                               "--method", f"org.gtk.Actions.{method}", *arguments], env=self.env, capture_output=True, text=True)

    def settle(self):
        """Returns once the program has caught up with its input."""
        for _ in range(2):
            time.sleep(0.08)
            self.call("Describe", "open")

    def action(self, name, text=None):
        """Activates win.NAME, as its menu item would."""
        wait_for(lambda: self.enabled(name), f"{name} to be enabled")
        done = self.call("Activate", name, "[]" if text is None else f"[<'{text}'>]", "{}")
        assert done.returncode == 0, done.stderr
        self.settle()

    def enabled(self, name):
        return self.call("Describe", name).stdout.startswith("((true")

    def is_on(self, name):
        return "<true>" in self.call("Describe", name).stdout

    def keys(self, *keys):
        for key in keys:
            self.xdotool("key", key)
            self.settle()

    def type(self, text):
        for part in filter(None, re.split(r"([\n\t])", text)):
            self.xdotool(*{"\n": ["key", "Return"], "\t": ["key", "Tab"]}.get(part, ["type", "--delay", 40, "--", part]))
            self.settle()

    def click(self, x, y, button=1, times=1):
        self.xdotool("mousemove", "--window", self.id, round(x), round(y), "sleep", 0.1, "click", "--repeat", times, "--delay", 60, button)
        self.settle()

    def drag(self, x, y, to_x, to_y):
        self.xdotool("mousemove", "--window", self.id, round(x), round(y), "sleep", 0.1, "mousedown", 1)
        for part in (0.3, 0.6, 1):
            self.xdotool("mousemove", "--window", self.id, round(x + part * (to_x - x)), round(y + part * (to_y - y)), "sleep", 0.05)
        self.xdotool("mouseup", 1)
        self.settle()

    def choose_file(self, title, path, saving=False):
        self.wait_dialog(title)
        self.keys("ctrl+a" if saving else "ctrl+l")
        self.type(str(path))
        time.sleep(1)
        self.settle()
        self.keys("Return")

    def transcribe(self, profile):
        self.action("transcribe-as", profile)
        self.wait_modified()

    def wait_modified(self):
        wait_for(lambda: self.title().startswith("•"), "the document to change")
        self.settle()

    def save(self, path=None):
        """Give the path for a first save."""
        self.keys("ctrl+s")
        if path:
            self.choose_file("Save Project", path, saving=True)
            wait_for(Path(path).exists, "the project")
        wait_for(lambda: not self.title().startswith("•"), "the save")
        self.wait_main()

    def screenshot(self, path, whole_screen=False):
        """Dialogs and menus show only on the whole screen."""
        self.settle()
        self.desktop.run("import", "-window", "root" if whole_screen else self.id, path)
        return path

    def kill(self):
        self.killed = True
        self.process.kill()
        self.process.wait()

    def end(self):
        """Ends the program, and returns what it should not have printed."""
        crashed = self.process.poll() not in (None, 0) and not self.killed
        end(self.process)
        if self.registry:
            end(self.registry)
        end(self.bus)
        log = self.log.read_text(errors="replace")
        self.room.cleanup()
        return log + f"\nstatus {self.process.returncode}" if crashed or re.search("CRITICAL|WARNING|runtime error|Sanitizer", log) else ""


# Where things lie in a window of the usual size that shows the whole of a short recording.
LANE_LEFT, LANE_WIDTH, WAVEFORM_Y, LOWEST_TIER_Y, TIER_HEIGHT = 137, 927, 150, 751, 33


def x_of(seconds, length=4.0):
    return LANE_LEFT + LANE_WIDTH * seconds / length
