"""The recorded figures that have been corrected since."""

from typing import NamedTuple


class Correction(NamedTuple):
    title: str  # as its row in docs/corrections.md starts
    moves: list[tuple[str, str]]  # a recorded call or template, and a pattern for its figures


CORRECTED: list[Correction] = []
