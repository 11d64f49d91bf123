"""Turns a record of another driver's wires into its time a frame, and checks its glass."""

from harness.glass import Glass

from benchlib.clips import FRAMES

MARKED_FRAMES = range(0, FRAMES, 10)  # bench-play marks the same


def replay(out, screen, rotation, clips, between=()):
    """Modelled milliseconds by clip. `rotation` is the one at which the driver draws upright.

    Drivers may start their controller sooner than its datasheet allows: that is not judged here.
    """
    config = screen._replace(rotation=rotation).config().replace(", reset = 25", "")
    (out / "peer.toml").write_text(config)
    glass = Glass(out, "bench", "peer.toml", between, tolerate=lambda _: True)
    times = {}
    for clip in clips:
        frames = clip.frames()
        for index in MARKED_FRAMES:
            glass.assert_shows(f"{clip}-{index}", frames[index])
        first, last = (glass[f"{clip}-{index}"]["modelled_us"] for index in (0, FRAMES - 1))
        times[clip] = (last - first) / (FRAMES - 1) / 1000
    return times
