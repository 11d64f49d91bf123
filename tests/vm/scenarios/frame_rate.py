"""Measures the frames a second that reach the glass from a 60 Hz mmap program, and page flips."""

import re

from harness import pictures
from harness.glass import Glass
from harness.record import Kind, events

SLOW = True
# The guest's clock counts instructions, one a nanosecond, so the host's speed matters less.
QEMU_ARGS = ["-icount", "shift=0"]
PACKAGES = ["libdrm-tests"]

CONFIG = """
[panel.status]
module = "tf-lcm17723a"
bus = "spi"
device = "/dev/spidev0.0"
pins = { dc = 24, reset = 25 }
"""

SCRIPT = r"""
modprobe board pace=1
start_daemon status
fbdev=$(field status fbdev)

# measure NAME FBDEV
measure() {
    local before
    before=$(field status frames)
    mark "$1-start"
    vm-draw "$2" last.raw 600
    mark "$1-end"
    echo $(($(field status frames) - before)) >"$1.frames"
}

measure with "$fbdev"
mv "$fbdev" /dev/hidden  # the daemon cannot call fsync() on what it cannot open
sleep 1  # it keeps the fbdev open for as long as frames flow
measure without /dev/hidden
mv /dev/hidden "$fbdev"
settle status drawn

# Each flip changes the whole picture.
sleep 8 | modetest -M gud -s "$(cat /sys/class/drm/card*-USB-1/connector_id):128x160" -v 2>flips
"""

LAST = pictures.noise(128, 160)


def prepare(out):
    (out / "last.raw").write_bytes(pictures.xrgb8888(LAST))


def check(out):
    marks = {event.data.decode(): event.ns for event in events(out) if event.kind == Kind.MARK}
    for pump in ("with", "without"):
        seconds = (marks[f"{pump}-end"] - marks[f"{pump}-start"]) / 1e9
        frames = int((out / f"{pump}.frames").read_text())
        print(f"{pump} the fsync pump: {frames / seconds:.1f} frames a second")
    flips = re.findall(r"freq: ([\d.]+)Hz", (out / "flips").read_text())
    print(f"page flips of whole frames: {flips[-1]} a second")
    Glass(out, "status").assert_shows("drawn", LAST)
