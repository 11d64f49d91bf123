"""The recording board itself: its record, failures, and devices that come and go."""

from harness.record import Kind, events

SCRIPT = r"""
modprobe board present=2
test ! -e /dev/spidev0.0
set_board present 3

mark spi
printf one >/dev/spidev0.0
set_board fail 1
if printf lost >/dev/spidev0.1; then exit 1; fi
printf two >/dev/spidev0.1

mark pwm
echo 1 >/sys/class/pwm/pwmchip0/export
echo 1000 >/sys/class/pwm/pwmchip0/pwm1/period
echo 250 >/sys/class/pwm/pwmchip0/pwm1/duty_cycle
echo 1 >/sys/class/pwm/pwmchip0/pwm1/enable

set_board present 0
test ! -e /dev/spidev0.0
modprobe -a i2c-dev gud vhci-hcd
test -c /dev/i2c-1
"""


def check(out):
    sent = [event for event in events(out, "spi", "pwm") if event.kind == Kind.SPI_SEND]
    assert [(event.device, event.data) for event in sent] == [(0, b"one"), (1, b"two")]
    pwm = events(out, "pwm")[-1]
    assert (pwm.kind, pwm.device, pwm.value, pwm.mode) == (Kind.PWM, 1, 250 << 32 | 1000, 1)
