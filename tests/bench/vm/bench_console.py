"""Records the Linux console at $CONSOLE_SIZE: commands are typed, and output comes by lines."""

import os

from benchlib.clips import FRAMES

WIDTH, HEIGHT = os.environ["CONSOLE_SIZE"].split("x")
KERNEL_ARGS = f"video=Virtual-1:{WIDTH}x{HEIGHT}MR@60"  # reduced blanking is valid at any size

SCRIPT = rf"""
modprobe vkms
wait_for test -c /dev/fb0
test "$(</sys/class/graphics/fb0/virtual_size)" = {WIDTH},{HEIGHT}
cat /sys/class/graphics/fb0/stride >stride
bytes=$(($(<stride) * {HEIGHT}))
frames=0
show() {{
    ((frames++ < {FRAMES})) || return 0
    printf %b "$1" >/dev/tty1
    head -c $bytes /dev/fb0 >>frames
}}
type_in() {{
    show '# '
    for ((i = 0; i < ${{#1}}; i++)); do show "${{1:i:1}}"; done
    show '\n'
    mapfile -t -n "$2" lines < <($1)
    for line in "${{lines[@]}}"; do show "$line\n"; done
}}
ls --color=always /usr/share >/dev/tty1
type_in 'ls -l /dev' 15
type_in 'dmesg -t' {FRAMES}
"""


def check(out):
    assert (out / "frames").stat().st_size > 0
