"""luma.lcd as Debian ships it, on stand-ins for spidev and RPi.GPIO that record the wires."""

from harness.record import Event, Kind, pack
from luma.core.framebuffer import diff_to_previous
from luma.core.interface.serial import spi
from luma.lcd.device import ili9341, st7735
from PIL import Image

from benchlib import OUT, peers

SEGMENTS = [4, 16, 25, 64]
DC_LINE = 24


class Wires:
    LOW, HIGH, OUT = 0, 1, None

    def __init__(self):
        self.events = []
        self._levels = 0
        self._add(Kind.OUTPUTS, 1 << DC_LINE)

    def _add(self, kind, value=0, data=b""):
        second = len(self.events) * 10**9  # only the order of events matters
        self.events.append(Event(second, value, kind, 0, 8, 0, data))

    def mark(self, name):
        self._add(Kind.MARK, data=name.encode())

    def output(self, line, level):
        if line == DC_LINE and self._levels != level << line:
            self._levels = level << line
            self._add(Kind.LINES, self._levels)

    def writebytes(self, data):
        self._add(Kind.SPI_SELECT)
        self._add(Kind.SPI_SEND, 15_000_000, bytes(data))
        self._add(Kind.SPI_DESELECT)

    def _nothing(self, *_):
        pass

    open = close = setup = cleanup = _nothing

    def rough_cost(self):
        """In bytes, with a message counted as 20: enough to rank the settings."""
        return sum(len(event.data) + 20 for event in self.events if event.kind == Kind.SPI_SEND)


def play(clip, frames, segments):
    wires = Wires()
    screen = clip.screen
    driver = ili9341 if screen.module.startswith("ili9341") else st7735
    device = driver(
        spi(wires, wires),
        gpio=wires,
        rotate=3 if screen.rotation == 0 else 0,  # its controller always runs in landscape
        framebuffer=diff_to_previous(segments),
    )
    device.cleanup = lambda: None
    for index, frame in enumerate(frames):
        device.display(frame)
        if index in peers.MARKED_FRAMES:
            wires.mark(f"{clip}-{index}")
    return wires


def measure(clip):
    """Milliseconds a frame, at its best number of segments."""
    screen = clip.screen
    frames = [Image.fromarray(frame) for frame in clip.frames()]
    choices = [n for n in SEGMENTS if screen.width % n**0.5 == screen.height % n**0.5 == 0]
    wires = min((play(clip, frames, segments) for segments in choices), key=Wires.rough_cost)
    out = OUT / "luma"
    out.mkdir(exist_ok=True)
    (out / "record").write_bytes(pack(wires.events))
    return peers.replay(out, screen, screen.rotation, [clip])[clip]
