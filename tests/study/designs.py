"""Small designs for the tests of sweeps and of the optimiser."""

from pathlib import Path

from necpy import Model

YAGI = Path(__file__).parents[2] / "decks" / "yagi.nec"

DIPOLE = """CM A dipole with a load at its feed
CE
SY half=0.24, ohms=0 ' metres, ohms
SY radius=0.001
GW 1 11 0 0 -half 0 0 half radius
GE 0
LD 4 1 6 6 ohms 0
EX 0 1 6 0 1 0
FR 0 2 0 0 290 10
RP 0 1 1 1000 90 0
EN
"""


def dipole(half=0.24, ohms=0.0):
    wire = Model([290, 300]).wire((0, 0, -half), (0, 0, half), radius=0.001, segments=11)
    return wire.feed().load(impedance=ohms)
