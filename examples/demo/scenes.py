"""What the demo's panels show. Each scene is a function from seconds to a picture."""

import functools
import math
from collections.abc import Callable

from PIL import Image, ImageDraw, ImageFont

NIGHT, SLATE, GREY, WHITE = "#0b1020", "#1e2a44", "#8fa0bd", "#f2f6ff"
CYAN, GREEN, AMBER, RED = "#35d0ff", "#4be08a", "#ffb030", "#ff4d5e"


@functools.cache
def font(size: int, face: str = "Sans-Bold") -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(f"/usr/share/fonts/truetype/dejavu/DejaVu{face}.ttf", size)


def canvas(width: int, height: int, color: str) -> tuple[Image.Image, ImageDraw.ImageDraw]:
    picture = Image.new("RGB", (width, height), color)
    return picture, ImageDraw.Draw(picture)


def wobble(time: float, seed: float) -> float:
    """Wanders smoothly between 0 and 1."""
    return 0.5 + 0.3 * math.sin(time * 1.3 + seed * 2.1) + 0.2 * math.sin(time * 3.1 + seed * 5.3)


def bounce(distance: float, room: int) -> int:
    return round(abs(distance % (2 * room) - room))


def log(time: float) -> Image.Image:
    """Text that scrolls under a fixed title: a case for hardware scrolling."""
    events = [("pump", GREEN), ("vent", CYAN), ("soil", AMBER), ("lamp", GREEN), ("tank", RED)]
    picture, draw = canvas(128, 160, NIGHT)
    first, shift = divmod(round(time * 48), 12)
    for row in range(14):
        line, y = first + row, 18 + 12 * row - shift
        name, color = events[line * line % 13 % 5]
        small = font(10, "SansMono")
        draw.text((3, y), f"{8 + line // 9 % 12:02}:{line % 9 * 6 + 3:02}", GREY, small)
        draw.text((39, y), name, color, small)
        draw.text((124, y), f"{100 * wobble(line, line):.1f} %", WHITE, small, "ra")
    draw.rectangle((0, 0, 127, 17), "#2856c8")
    draw.text((64, 9), "Greenhouse", WHITE, font(12), "mm")
    return picture


def dashboard(time: float) -> Image.Image:
    picture, draw = canvas(128, 128, NIGHT)
    draw.text((64, 16), f"09:41:{int(time) % 60:02}", WHITE, font(22, "SansMono-Bold"), "mm")
    for row, (label, color) in enumerate([("CPU", CYAN), ("RAM", GREEN), ("NET", AMBER)]):
        y = 36 + 14 * row
        draw.text((5, y + 4), label, GREY, font(10), "lm")
        draw.rectangle((35, y, 122, y + 8), SLATE)
        draw.rectangle((35, y, 35 + round(87 * wobble(time, row)), y + 8), color)
    curve = [(x, 122 - round(38 * wobble((x + int(time * 20)) / 16, 4))) for x in range(5, 123)]
    draw.polygon([(5, 122), *curve, (122, 122)], "#3a1f5c")
    draw.line(curve, "#c58bff")
    return picture


def game(time: float) -> Image.Image:
    """Sprites on a backdrop that stands still."""
    picture, draw = canvas(128, 128, NIGHT)
    for y in range(128):
        draw.line((0, y, 127, y), (16 + y // 3, 16 + y // 8, 64 + y // 2))
    draw.text((4, 2), f"SCORE {int(time * 2) * 10:04}", WHITE, font(10, "SansMono-Bold"))
    for row, color in enumerate([RED, AMBER, GREEN, CYAN]):
        for column in range(8):
            if (row * 5 + column * 3) % 16 + 8 * (3 - row) >= time * 1.5:
                x, y = 1 + 16 * column, 18 + 8 * row
                draw.rectangle((x, y, x + 13, y + 5), color)
    x, y = bounce(time * 71, 121), 51 + bounce(time * 83 + 25, 59)
    draw.ellipse((x, y, x + 6, y + 6), WHITE)
    paddle = min(max(x - 11, 1), 98)
    draw.rounded_rectangle((paddle, 118, paddle + 28, 122), 2, WHITE)
    return picture


def player(time: float) -> Image.Image:
    picture, draw = canvas(128, 64, "white")
    draw.fontmode = "1"
    draw.rectangle((0, 0, 127, 14), "black")
    draw.polygon([(4, 3), (4, 11), (10, 7)], "white")
    draw.text((15, 1), "Track 7", "white", font(11))
    draw.text((124, 1), f"2:{int(time) % 60:02}", "white", font(11), "ra")
    for band in range(16):
        for step in range(1 + round(11 * wobble(time * 3, band * 0.37) * (1 - band / 40))):
            draw.rectangle((1 + 8 * band, 52 - 3 * step, 6 + 8 * band, 53 - 3 * step), "black")
    draw.rectangle((1, 57, 126, 62), outline="black")
    draw.rectangle((1, 57, 70 + int(time * 2) % 56, 62), "black")
    return picture


def on_dial(share: float, radius: float) -> tuple[float, float]:
    angle = math.radians(135 + 270 * share)
    return 400 + radius * math.cos(angle), 400 + radius * math.sin(angle)


@functools.cache
def dial_face() -> Image.Image:
    picture, draw = canvas(800, 800, NIGHT)
    draw.ellipse((0, 0, 799, 799), outline=SLATE, width=14)
    for tick in range(41):
        major, color = tick % 5 == 0, RED if tick > 32 else WHITE
        ends = [on_dial(tick / 40, 296 if major else 314), on_dial(tick / 40, 334)]
        draw.line(ends, color, 9 if major else 4)
        if major:
            draw.text(on_dial(tick / 40, 248), str(tick * 4), color, font(42), "mm")
    draw.text((400, 726), "km/h", GREY, font(38), "mm")
    return picture


def gauge(time: float) -> Image.Image:
    picture = dial_face().copy()
    draw = ImageDraw.Draw(picture)
    share = 0.25 + 0.5 * wobble(time * 0.7, 0)
    sweep = [share * step / 90 for step in range(91)]
    draw.polygon([on_dial(s, 372) for s in sweep] + [on_dial(s, 350) for s in sweep[::-1]], CYAN)
    draw.polygon([on_dial(share, 290), on_dial(share + 0.33, 15), on_dial(share - 0.33, 15)], AMBER)
    draw.ellipse((364, 364, 436, 436), SLATE, AMBER, 6)
    draw.text((400, 650), f"{160 * share:.0f}", WHITE, font(110), "mm")
    return picture


SCENES: dict[str, Callable[[float], Image.Image]] = {
    scene.__name__: scene for scene in (log, dashboard, game, player, gauge)
}
