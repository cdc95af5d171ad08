"""From detector files to candidate sites, and from a plan to files that can be handed on."""

from .examples import load_example

__all__ = ["load_example"]
