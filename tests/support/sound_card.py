"""A private PulseAudio server whose output can be recorded."""
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from desktop import end, wait_for

RATE = 48000


class SoundCard:
    def __enter__(self):
        self.room = tempfile.TemporaryDirectory()
        room = Path(self.room.name)
        (room / "alsa.conf").write_text("pcm.!default { type pulse }\nctl.!default { type pulse }\n")
        self.env = {"PULSE_SERVER": f"unix:{room}/socket", "ALSA_CONFIG_PATH": str(room / "alsa.conf")}
        private = {**os.environ, **self.env, "XDG_RUNTIME_DIR": str(room), "DBUS_SESSION_BUS_ADDRESS": "disabled:", "DBUS_SYSTEM_BUS_ADDRESS": "disabled:"}
        self.server = subprocess.Popen(["pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm", "--high-priority=no", "--realtime=no",
                                        "-L", f"module-null-sink sink_name=out rate={RATE} channels=2 format=float32le norewinds=1",
                                        "-L", f"module-native-protocol-unix socket={room}/socket auth-anonymous=1"], env=private, stderr=subprocess.DEVNULL)
        wait_for((room / "socket").exists, "PulseAudio")
        self.capture = room / "heard.raw"
        with self.capture.open("wb") as raw:
            self.recorder = subprocess.Popen(["parec", "-d", "out.monitor", "--format=float32le", f"--rate={RATE}", "--channels=2", "--latency-msec=20", "--raw"], env=private, stdout=raw, stderr=subprocess.DEVNULL)
        wait_for(lambda: self.capture.stat().st_size, "the recorder")
        return self

    def __exit__(self, *failure):
        end(self.recorder)
        end(self.server)
        self.room.cleanup()

    def heard(self):
        """The left side so far."""
        return np.frombuffer(raw := self.capture.read_bytes(), "<f4", len(raw) // 4)[::2]

    def wait_for_sound_to_end(self):
        """Returns what was heard, without the silence round it."""
        wait_for(lambda: np.any(sound := self.heard()) and not np.any(sound[-RATE:]), "sound and then silence")
        return np.trim_zeros(self.heard())
