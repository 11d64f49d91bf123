"""Runs our own programs: bus time, CPU time and the daemon's memory."""

import json
import re
import subprocess
import tempfile
import time
from pathlib import Path

from benchlib import OUT, PROGRAMS
from benchlib.clips import FRAMES


def bus_times(clip):
    """Milliseconds a frame: ours with and without scrolling, the baseline's, the pixels' alone."""
    config = OUT / "panel.toml"
    config.write_text(clip.screen.config())
    return json.loads(subprocess.check_output([PROGRAMS / "bench-bus", config, clip.path]))


def cpu_times(clips):
    """Microseconds by benchmark, and the instruction set. Other work can only slow a run down,
    so each figure is the least of several, taken in random order."""
    command = [PROGRAMS / "bench-cpu", "--benchmark_format=json", "--benchmark_min_time=0.02"]
    command += ["--benchmark_repetitions=7", "--benchmark_enable_random_interleaving=true"]
    for clip in clips:
        screen = clip.screen
        command += [clip.path, *map(str, (screen.width, screen.height, screen.rotation))]
    runs = json.loads(subprocess.check_output(command))["benchmarks"]
    runs = [run for run in runs if run["run_type"] == "iteration"]
    times = {}
    for run in sorted(runs, key=lambda run: run["family_index"]):
        times[run["name"]] = min(run["cpu_time"], times.get(run["name"], run["cpu_time"]))
    return times, next(run["label"] for run in runs if "label" in run)


def peak_memory(clip):
    """The daemon's peak resident KiB, after it has shown `clip` from a file on emulated wires."""
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder) / "panelbridge.toml"
        config.write_text(clip.screen.config() + 'source = "file"\n')
        command = [PROGRAMS / "panelbridged", "--config", config]
        command += ["--runtime-dir", folder, "--emulate"]
        panelctl = [PROGRAMS / "panelctl", "--runtime-dir", folder]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as daemon:
            try:
                while subprocess.run([*panelctl, "flush", "bench"], capture_output=True).returncode:
                    assert daemon.poll() is None, "the daemon has stopped"
                    time.sleep(0.2)
                show_from_file(clip, panelctl)
                status = Path(f"/proc/{daemon.pid}/status").read_text()
            finally:
                daemon.terminate()
    return int(re.search(r"VmHWM:\s*(\d+)", status)[1])


def show_from_file(clip, panelctl):
    (panel,) = json.loads(subprocess.check_output([*panelctl, "status", "--json"]))["panels"]
    with clip.path.open("rb") as frames:
        for _ in range(FRAMES):
            with open(panel["file"], "r+b") as file:
                file.write(frames.read(2 * clip.screen.width * clip.screen.height))
            subprocess.run([*panelctl, "flush", "bench"], check=True)
