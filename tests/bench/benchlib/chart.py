"""A bar chart of bus time, as SVG: portrait and landscape side by side."""

from benchlib.clips import NAMES, SCREENS, Clip
from benchlib.report import COLUMNS

COLOURS = {
    "st7735r": "#5b6470",
    "fbtft": "#9aa3ad",
    "luma": "#cdb994",
    "greedy": "#e08a3c",
    "ours": "#1565c0",
}
LEFT, TOP, PANEL, BAR, GAP, PIXELS_PER_MS = 84, 66, 400, 10, 12, 10
GROUP = len(COLOURS) * BAR + GAP
BOTTOM = TOP + len(NAMES) * GROUP - GAP // 2


def text(x, y, words, style=""):
    return f'<text x="{x:g}" y="{y:g}" {style}>{words}</text>'


def box(x, y, width, height, colour):
    return f'<rect x="{x:g}" y="{y:g}" width="{width:.1f}" height="{height}" fill="{colour}"/>'


def panel(left, screen, times):
    yield text(left, TOP - 12, screen.title, 'font-weight="bold"')
    for ms in range(0, 31, 10):
        x = left + ms * PIXELS_PER_MS
        yield box(x, TOP - 4, 1, BOTTOM - TOP + 4, "#e3e6ea")
        yield text(x, BOTTOM + 14, f"{ms} ms", 'text-anchor="middle"')
    for group, name in enumerate(NAMES):
        for row, (key, colour) in enumerate(COLOURS.items()):
            ms = times[Clip(name, screen)][key]
            y = TOP + group * GROUP + row * BAR
            yield box(left, y, ms * PIXELS_PER_MS, BAR - 1, colour)
            style = 'font-size="9"' + (' font-weight="bold"' if key == "ours" else "")
            yield text(round(left + ms * PIXELS_PER_MS + 4), y + BAR - 2, f"{ms:.1f}", style)


def svg(times):
    width, height = LEFT + 2 * PANEL, BOTTOM + 24
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        'font-family="sans-serif" font-size="12" fill="#1f2328">',
        box(0, 0, width, height, "white"),
        text(12, 22, "Modelled bus time a frame (less is better)", 'font-weight="bold"'),
    ]
    for index, (key, colour) in enumerate(COLOURS.items()):
        x = 380 + 96 * index
        parts += [box(x, 12, 11, 11, colour), text(x + 16, 22, COLUMNS[key])]
    for group, name in enumerate(NAMES):
        parts.append(text(LEFT - 8, TOP + group * GROUP + 29, name, 'text-anchor="end"'))
    for index, screen in enumerate(SCREENS[:2]):
        parts += panel(LEFT + index * PANEL, screen, times)
    return "\n".join([*parts, "</svg>\n"])
