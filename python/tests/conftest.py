from pathlib import Path

import implicitize
import pytest


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def block(root):
    """A block of 40 by 30 by 20 with a void, whose axis runs along x at y = 15, z = 10."""
    return implicitize.Solid.read(root / "datasets/solids/hollow-block.step")


@pytest.fixture(scope="session")
def bracket(root):
    return implicitize.Solid.read(root / "datasets/solids/bracket.step")
