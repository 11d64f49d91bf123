"""Clients of the control socket other than a well-behaved panelctl run by the daemon's user."""

import base64
import contextlib
import grp
import json
import os
import shutil
import subprocess
import unittest

from rig import Rig, blocks, panel, wait_for

STRANGER = 54321


def call(method, flags=None, **parameters):
    message = {"method": f"org.panelbridge.control.{method}", "parameters": parameters}
    return json.dumps(message | (flags or {})).encode() + b"\0"


def reply(connection):
    data = b""
    while not data.endswith(b"\0") and (piece := connection.recv(65536)):
        data += piece
    return json.loads(data[:-1])


class MisbehavingClientTest(Rig):
    def test_frames_and_other_clients_get_through(self):
        self.start()
        silent = self.dial()
        self.dial().sendall(call("GetStatus")[:20])
        self.dial().sendall(call("Screenshot", panel="lcd") * 200)  # and never reads
        for message in [call("Flush", panel="lcd"), call("Screenshot", panel="lcd")]:
            with self.dial() as impatient:
                impatient.sendall(message)
        for garbage in [b"GET / HTTP/1.1\r\n\r\n\0", b"[" * 200_000 + b"\0", b"x" * 2_000_000]:
            client = self.dial()
            with contextlib.suppress(ConnectionError):
                client.sendall(garbage)
            self.assertEqual(reply(client)["error"], "org.panelbridge.control.CutOff")

        self.draw(blocks())
        self.assert_shows(blocks())
        self.assertEqual(silent.recv(1), b"")

    def test_a_script_may_send_a_picture_and_leave(self):
        self.start()
        pixels = base64.b64encode(blocks().tobytes()).decode()
        picture = {"panel": "lcd", "width": 128, "height": 160, "pixels": pixels}
        with self.dial() as client:
            client.sendall(call("Show", {"oneway": True}, **picture))
        wait_for(lambda: self.glass().tobytes() == blocks().tobytes())


@unittest.skipUnless(os.geteuid() == 0, "only root can act as another user")
class AccessTest(Rig):
    def setUp(self):
        super().setUp()
        # The checkout may be in a home folder that others cannot enter.
        self.scratch.chmod(0o755)
        (self.scratch / "bin").mkdir()
        for name in ("panelctl", "panelbridged"):
            shutil.copy(self.programs / name, self.scratch / "bin")
        shutil.copytree(self.programs.parent / "share", self.scratch / "share")
        self.programs = self.scratch / "bin"
        self.stranger = {"user": STRANGER, "group": STRANGER, "extra_groups": [], "cwd": "/"}

    def dial_as(self, user):
        os.seteuid(user)
        try:
            return self.dial()
        finally:
            os.seteuid(0)

    def test_anyone_may_read_the_status_and_nothing_else(self):
        self.start()
        self.assertIn("tf-lcm17723a", self.ctl("status", **self.stranger).stdout)
        picture = self.save(blocks())
        lines = ["screenshot lcd -", f"show lcd {picture}", "pattern lcd", "watch lcd", "flush lcd"]
        for line in lines + ["backlight lcd 5", "power lcd off", "reload", "calibrate lcd"]:
            self.assertIn("video", self.ctl(*line.split(), code=4, **self.stranger).stderr)
        self.assertEqual(self.status()["brightness"], 100)

    def test_the_video_group_has_control_as_first_group_or_among_many(self):
        self.start()
        video = grp.getgrnam("video").gr_gid
        for groups in [{"group": video}, {"extra_groups": [*range(1000, 2000), video]}]:
            self.ctl("pattern", "lcd", **self.stranger | groups)

    def test_a_crowd_of_strangers_locks_out_no_one_who_has_control(self):
        self.start()
        for _ in range(8):
            self.dial_as(STRANGER)
        self.assertIn("too many", reply(self.dial_as(STRANGER))["parameters"]["reason"])
        for user in range(STRANGER + 1, STRANGER + 80):
            last = self.dial_as(user)
        self.assertIn("too many", reply(last)["parameters"]["reason"])
        self.ctl("flush", "lcd")

    def test_a_user_runs_a_daemon_of_their_own_and_panelctl_finds_it(self):
        self.config.write_text(panel())
        home = self.scratch / "home"
        home.mkdir()
        os.chown(home, STRANGER, STRANGER)
        inherited = {key: value for key, value in os.environ.items() if "RUNTIME_DIR" not in key}
        for variable in ("XDG_RUNTIME_DIR", "TMPDIR"):
            options = {"env": inherited | {variable: str(home)}, **self.stranger}
            command = [self.programs / "panelbridged", "--emulate", "--config", self.config]
            daemon = self.spawn(command, stderr=subprocess.DEVNULL, **options)
            wait_for(lambda: list(home.glob("*/control.sock")))
            pattern = [self.programs / "panelctl", "pattern", "lcd"]
            wait_for(lambda: self.execute(pattern, None, **options).returncode == 0)
            daemon.terminate()
            self.assertEqual(daemon.wait(), 0)
