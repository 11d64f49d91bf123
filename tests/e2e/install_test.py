"""The programs after `cmake --install`, with a module that the catalogue does not have."""

import json
import os

from rig import BUILD, Rig, blocks, panel


class InstallTest(Rig):
    def setUp(self):
        super().setUp()
        # With DESTDIR, even a file that has an absolute destination stays in the scratch folder.
        environment = {**os.environ, "DESTDIR": str(self.scratch)}
        self.execute(["cmake", "--install", BUILD, "--prefix", "/my prefix"], env=environment)
        self.prefix = self.scratch / "my prefix"
        self.programs = self.prefix / "bin"

    def module_files(self):
        listing = json.loads(self.ctl("modules", "--json", "--config", self.config).stdout)
        return {module["name"]: module["file"] for module in listing["modules"]}

    def test_they_run_from_the_data_in_their_prefix(self):
        expected = self.prefix / "share/panelbridge/modules/tf-lcm17723a.toml"
        self.assertTrue(expected.samefile(self.module_files()["tf-lcm17723a"]))
        self.start()
        self.draw(blocks())
        self.assert_shows(blocks())

    def test_one_file_adds_a_module(self):
        (self.scratch / "modules").mkdir()
        (self.scratch / "modules/strip.toml").write_text(
            'controller = "st7735s"\nsize = [96, 40]\noffset = [17, 60]\nbgr = true\n'
        )
        self.assertIn("strip", self.module_files())
        self.start(panel(module="strip"))
        self.draw(blocks((96, 40)))
        self.assert_shows(blocks((96, 40)))
