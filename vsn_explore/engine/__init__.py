"""The numba kernels that compute visibility, coverage and radio links.

| Module or package | Its job |
|---|---|
| `compiled_scene` | Turns a scene into arrays, and calls the kernels. The rest of the package enters here. |
| `visibility` | Visibility polygons, lines of sight, and the angles between views |
| `raster` | Scanline fill of those polygons, and counts of the pixels covered |
| `radio` | Links through walls, and connected components |
| `annealing` | The inner loop of simulated annealing |
| `bounds` | The points that any pose in a cell of poses might see, for upper bounds |
| `cover` | Set cover, and the exact area left unseen, for finding the fewest cameras |
| `segments`, `spatial_grid`, `structures` | The data that all kernels share |
| `jit`, `simd` | How kernels are compiled, and their vector type |

Kernels measure in pixels from the floor's lower left corner, so their results do not depend on the scene's
unit or origin. They allocate no memory and release the GIL.
"""

from .compiled_scene import CompiledScene, compile_scene

__all__ = ["CompiledScene", "compile_scene"]
