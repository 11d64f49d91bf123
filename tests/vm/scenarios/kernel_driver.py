"""The emulator is checked against a driver that is not ours: the kernel's st7735r."""

from harness import pictures
from harness.glass import Glass

# The driver sets MX and MY: its jd-t18003-t01 is our module upside down.
CONFIG = """
[panel.kernel]
module = "tf-lcm17723a"
bus = "spi"
device = "/dev/spidev0.0"
pins = { dc = 24, reset = 25 }
rotation = 180
"""

SCRIPT = r"""
modprobe st7735r
modprobe board driver=jd-t18003-t01

dd if=whole.raw of=/dev/fb0 bs=1M conv=nocreat status=none
echo 0,0 >/sys/class/graphics/fb0/pan  # returns once the driver has sent the frame
mark whole

record_exceeds() { (($(wc -c </dev/board) > $1)); }
before=$(wc -c </dev/board)
dd if=band.raw of=/dev/fb0 bs=$((128 * 4 * 20)) seek=3 status=none
wait_for record_exceeds $((before + 128 * 2 * 20))
mark band
"""

WHOLE = pictures.noise(128, 160, seed=1)
BAND = pictures.noise(128, 20, seed=2)


def prepare(out):
    (out / "whole.raw").write_bytes(pictures.xrgb8888(WHOLE))
    (out / "band.raw").write_bytes(pictures.xrgb8888(BAND))


def check(out):
    # The driver switches the display on before its first frame, and the emulator notices.
    glass = Glass(out, "kernel", tolerate=lambda violation: "never written" in violation)
    glass.assert_shows("whole", WHOLE)
    banded = WHOLE.copy()
    banded[60:80] = BAND
    glass.assert_shows("band", banded)
