"""The kernel's st7735r and fbtft in the VM, and the daemon's memory on real devices there."""

from typing import NamedTuple

from benchlib import peers, vm
from benchlib.clips import CLIPS, SCREENS, Screen


class Run(NamedTuple):
    peer: str
    driver: str
    device: str
    screen: Screen
    upright: int

    @property
    def marks(self):
        return f"{self.peer}-{self.screen}-start", f"{self.peer}-{self.screen}-end"

    @property
    def clips(self):
        return [clip for clip in CLIPS if clip.screen == self.screen]


RUNS = [
    Run("st7735r", "jd-t18003-t01", "/dev/dri/card", SCREENS[0], 180),
    Run("st7735r", "jd-t18003-t01", "/dev/dri/card", SCREENS[1], 90),
    Run("fbtft", "fb_st7735r", "/dev/fb", SCREENS[0], 180),
    Run("fbtft", "fb_st7735r", "/dev/fb", SCREENS[1], 90),
]


def measure():
    """Returns milliseconds by peer and clip, and the daemon's peak resident KiB."""
    out = vm.play("bench_peers")
    times = {run.peer: {} for run in RUNS}
    for run in RUNS:
        times[run.peer] |= peers.replay(out, run.screen, run.upright, run.clips, run.marks)
    return times, int((out / "peak").read_text().split()[1])
