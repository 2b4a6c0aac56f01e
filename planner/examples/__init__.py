"""The plants that the demo, the manual and the tests use, one folder each."""

from pathlib import Path


def example(name: str) -> Path:
    """The folder of an example plant."""
    return Path(__file__).parent / name
