"""The host's side of the VM scenarios."""

from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[3]
PROGRAMS = CHECKOUT / "build/release/bin"
