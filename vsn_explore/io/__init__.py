"""Files, one module for each format."""

from .documents import load_deployment, load_scene, save_deployment

__all__ = ["load_deployment", "load_scene", "save_deployment"]
