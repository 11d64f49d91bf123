"""Programs that draw on a file source, the examples among them."""

import mmap
import sys
from pathlib import Path

from PIL import Image
from rig import SIZE, SOURCE, Rig, blocks, panel, rgb565, same, wait_for

EXAMPLES = SOURCE / "examples"


class FileSourceTest(Rig):
    def setUp(self):
        super().setUp()
        self.start()
        self.file = Path(self.status()["file"])

    def test_a_write_shows_unasked_and_a_small_change_costs_little(self):
        picture = blocks()
        self.draw(picture)
        wait_for(lambda: same(self.glass(), picture))
        self.ctl("flush", "lcd")
        before = self.status()
        picture.paste("red", (10, 20, 18, 28))
        self.draw(picture)
        self.assert_shows(picture)
        after = self.status()
        self.assertLess(after["bus_bytes"] - before["bus_bytes"], 200)
        self.assertGreater(after["saved_bytes"] - before["saved_bytes"], 40_000)

    def test_stores_into_a_mapping_show_unasked(self):
        with self.file.open("r+b") as file, mmap.mmap(file.fileno(), 0) as pixels:
            for seed in (1, 2):
                pixels[:] = rgb565(blocks(seed=seed))
                wait_for(lambda: same(self.glass(), blocks(seed=seed)))

    def test_the_file_may_be_cut_overfilled_replaced_or_deleted(self):
        self.draw(blocks())
        self.assert_shows(blocks())
        self.file.write_bytes(b"")
        self.assert_shows(blocks())

        self.file.write_bytes(rgb565(blocks(seed=2)) + b"too much")
        self.assert_shows(blocks(seed=2))

        replacement = self.runtime / "next"
        replacement.write_bytes(rgb565(blocks(seed=3)))
        replacement.rename(self.file)
        self.assert_shows(blocks(seed=3))

        self.file.unlink()
        wait_for(self.file.exists)
        self.draw(blocks(seed=4))
        self.assert_shows(blocks(seed=4))


class ExamplesTest(Rig):
    FORMATS = ["rgb565", "xrgb8888"]

    def setUp(self):
        super().setUp()
        self.start(
            "".join(
                panel(name, f'file_format = "{name}"', number=number)
                for number, name in enumerate(self.FORMATS)
            )
        )

    def target(self, name):
        return [self.status(name)["file"], *map(str, SIZE)]

    def assert_animates(self, program):
        """Something yellow moves over navy blue."""

        def yellow_box(name):
            glass = self.glass(name)
            background = max(glass.getcolors())[1]
            red, _, blue = glass.split()
            yellow = Image.composite(Image.new("L", SIZE), red, blue)
            return background[:2] == (0, 0) and 120 < background[2] < 140 and yellow.getbbox()

        for name in self.FORMATS:
            process = self.spawn([*program, *self.target(name)])
            first = wait_for(lambda: yellow_box(name))
            wait_for(lambda: (box := yellow_box(name)) and box != first)
            process.kill()

    def test_python(self):
        self.assert_animates([sys.executable, EXAMPLES / "clock.py"])

    def test_c(self):
        program = self.scratch / "bounce"
        self.execute(["cc", "-Wall", "-Wextra", "-Werror", "-o", program, EXAMPLES / "bounce.c"])
        self.assert_animates([program])

    def test_shell(self):
        stripes = Image.new("RGB", SIZE)
        for index, color in enumerate(["red", "lime", "blue", "white"]):
            stripes.paste(color, (0, 40 * index, *SIZE))
        for name in self.FORMATS:
            self.execute([EXAMPLES / "stripes.sh", *self.target(name)])
            self.assert_shows(stripes, name)
