"""Canvases and controls over headless editor state."""

from .explorer import Explorer

__all__ = ["Explorer"]
