"""Synthetic scenes. Each takes a size and yields pictures without end, the same on every run."""

import itertools
import math
import random

import numpy as np
from PIL import Image, ImageDraw, ImageFont

FONT = ImageFont.truetype("/usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf", 9)
LINE = 10
WORDS = (
    "usb eth0 link up down mounted started stopped device sensor ok failed retry "
    "time 0x3f 192 kernel clock read write queue disk 42% ready"
).split()


def pen_for(picture):
    pen = ImageDraw.Draw(picture)
    pen.fontmode = "1"
    return pen


def words(chance, letters):
    return " ".join(chance.choices(WORDS, k=letters))[: chance.randint(letters // 2, letters)]


def text(width, height):
    """A log that fills the glass and moves up a line a frame."""
    chance = random.Random(1)
    lines = []
    while True:
        lines = lines[1:]
        while len(lines) < height // LINE:
            lines.append(words(chance, width // 5))
        picture = Image.new("RGB", (width, height))
        for row, line in enumerate(lines):
            pen_for(picture).text((0, row * LINE - 1), line, "lightgrey", FONT)
        yield picture


def menu(width, height):
    """A list with icons that moves 3 pixels a frame under a fixed header."""
    header, item_height = 18, 20
    for frame in itertools.count():
        picture = Image.new("RGB", (width, height))
        pen = pen_for(picture)
        first, hidden = divmod(3 * frame, item_height)
        for row in range(height // item_height + 1):
            chance = random.Random(first + row)
            top = header + row * item_height - hidden
            shade = "white" if (first + row) % 2 else "gainsboro"
            pen.rectangle((0, top, width, top + item_height), shade)
            pen.ellipse((3, top + 3, 16, top + 16), tuple(chance.choices(range(220), k=3)))
            pen.text((21, top + 4), words(chance, (width - 24) // 5), "black", FONT)
        pen.rectangle((0, 0, width, header - 1), "navy")
        pen.text((4, 3), "Settings", "white", FONT)
        yield picture


def dashboard(width, height):
    """A clock, four bars with figures, and a graph that moves left."""
    chance = random.Random(2)

    def wander(level, step):
        return min(1, max(0, level + chance.uniform(-step, step)))

    bars = [0.3, 0.7, 0.5, 0.2]
    graph = list(itertools.accumulate([0.5] * width, lambda level, _: wander(level, 0.08)))
    for second in itertools.count(50):
        picture = Image.new("RGB", (width, height), (16, 24, 32))
        pen = pen_for(picture)
        clock = f"12:{second // 60:02}:{second % 60:02}"
        pen.text((4, 2), clock, "white", FONT.font_variant(size=height // 8))
        bars = [wander(level, 0.06) for level in bars]
        for row, level in enumerate(bars):
            top = height // 5 + row * height // 10
            bottom = top + height // 16
            pen.rectangle((30, top, width - 5, bottom), "dimgrey")
            pen.rectangle((30, top, 30 + level * (width - 35), bottom), "limegreen")
            pen.text((4, top - 1), f"{level:.0%}", "white", FONT)
        graph = graph[1:] + [wander(graph[-1], 0.08)]
        pen.line([(x, height - 3 - level * height / 3) for x, level in enumerate(graph)], "orange")
        yield picture


def sprites(width, height):
    """Six shaded balls, 16 pixels wide, that bounce over a texture."""
    noise = np.random.default_rng(3)
    texture = Image.fromarray(noise.integers(40, 120, (height, width, 3), np.uint8))
    room = np.array([width - 16, height - 16])
    starts = noise.integers(0, room, (6, 2))
    speeds = noise.choice([-3, -2, -1, 1, 2, 3], (6, 2))
    colours = noise.integers(130, 256, (6, 3))
    for frame in itertools.count():
        picture = texture.copy()
        pen = pen_for(picture)
        for (x, y), colour in zip(abs((starts + frame * speeds) % (2 * room) - room), colours):
            for ring in range(7):
                shade = tuple(colour * (ring + 6) // 12)
                pen.ellipse((x + ring, y + ring, x + 15 - ring, y + 15 - ring), shade)
        yield picture


def video(width, height):
    """Drifting colours with grain: nearly every pixel changes."""
    grain = np.random.default_rng(4)
    y, x = np.mgrid[:height, :width] / 24
    for frame in itertools.count():
        time = frame / 5
        waves = np.sin(x + time) + np.sin(y - time / 2) + np.sin(np.hypot(x - 3, y - 2) + time)
        channels = [128 + 110 * np.sin(waves + third * math.tau / 3) for third in range(3)]
        pixels = np.dstack(channels) + grain.integers(-8, 9, (height, width, 3))
        yield Image.fromarray(pixels.astype(np.uint8))


SCENES = {"text": text, "list": menu, "dashboard": dashboard, "sprites": sprites, "video": video}
