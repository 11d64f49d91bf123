#!/usr/bin/python3
"""Draws a clock with Pillow (apt install python3-pil), until interrupted.

usage: clock.py /dev/fbN
       clock.py FILE WIDTH HEIGHT      for a panel with source = "file"
"""

import math
import os
import struct
import sys
import time
from pathlib import Path
from typing import NamedTuple

from PIL import Image, ImageDraw


class Layout(NamedTuple):
    width: int
    height: int
    pixel_bytes: int
    stride: int


def layout_of_fbdev(device: Path) -> Layout:
    facts = Path("/sys/class/graphics", device.resolve().name)
    width, height = map(int, (facts / "virtual_size").read_text().split(","))
    bits = int((facts / "bits_per_pixel").read_text())
    return Layout(width, height, bits // 8, int((facts / "stride").read_text()))


def layout_of_file(file: Path, width: int, height: int) -> Layout:
    stride = file.stat().st_size // height
    return Layout(width, height, stride // width, stride)


def pixels(picture: Image.Image, layout: Layout) -> bytes:
    if layout.pixel_bytes == 4:
        return bytes(picture.tobytes("raw", "BGRX", layout.stride))
    colors = struct.iter_unpack("BBB", picture.tobytes())
    words = [red >> 3 << 11 | green >> 2 << 5 | blue >> 3 for red, green, blue in colors]
    row = struct.Struct(f"<{layout.width}H{layout.stride - 2 * layout.width}x")
    starts = range(0, len(words), layout.width)
    return b"".join(row.pack(*words[start : start + layout.width]) for start in starts)


def clock(width: int, height: int) -> Image.Image:
    picture = Image.new("RGB", (width, height), "navy")
    draw = ImageDraw.Draw(picture)

    def at(turns: float, reach: float) -> tuple[float, float]:
        angle, radius = turns * math.tau, reach * min(width, height) / 2
        return width / 2 + radius * math.sin(angle), height / 2 - radius * math.cos(angle)

    for hour in range(12):
        draw.line([at(hour / 12, 0.85), at(hour / 12, 0.95)], "white", 2)
    now = time.localtime()
    draw.line([at(0, 0), at((now.tm_hour + now.tm_min / 60) / 12, 0.5)], "white", 4)
    draw.line([at(0, 0), at(now.tm_min / 60, 0.75)], "white", 2)
    draw.line([at(0, 0), at(now.tm_sec / 60, 0.8)], "yellow")
    return picture


def main(arguments: list[str]) -> None:
    if len(arguments) not in (1, 3):
        sys.exit(__doc__)
    path, size = Path(arguments[0]), [int(number) for number in arguments[1:]]
    layout = layout_of_file(path, *size) if size else layout_of_fbdev(path)
    target = os.open(path, os.O_WRONLY)
    while True:
        # Write whole frames: the daemon finds what changed, and sends only that.
        os.pwrite(target, pixels(clock(layout.width, layout.height), layout), 0)
        time.sleep(1 - time.time() % 1)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        pass
