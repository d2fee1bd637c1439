"""Connected components and articulation points of the link graph, by Tarjan's depth-first search.

An articulation point is a camera whose loss splits its component. The search records the order in which it
reaches each camera, and the lowest order that the subtree below a camera has a link to. Losing a camera cuts
off each subtree below it that has no link to anything above it.

The graph is an adjacency matrix, so the search takes O(n^2) time for n cameras.
"""

from ...model.arrays import Ints
from ..jit import helper, kernel

# The rows of `nodes`, which has a column for each camera. _NEXT is the next neighbour to visit, and PIECES
# is the number of parts into which the camera's component falls without it.
LABEL, _ORDER, _LOWEST, _PARENT, _NEXT, PIECES = range(6)
NODE_FIELDS = 6


@helper
def analyse_components(linked: Ints, count: int, nodes: Ints) -> tuple[int, int]:
    """Count the components of the first `count` cameras, and the most that the loss of any one leaves.

    Each camera's LABEL becomes the first camera of its component.
    """
    for i in range(count):
        nodes[LABEL, i], nodes[_NEXT, i] = -1, 0
    components, visits, most_pieces = 0, 0, 0
    for root in range(count):
        if nodes[LABEL, root] >= 0:
            continue
        components, node, nodes[_PARENT, root] = components + 1, root, -1
        while node >= 0:
            if nodes[LABEL, node] < 0:
                nodes[LABEL, node], nodes[PIECES, node] = root, node != root
                nodes[_ORDER, node] = nodes[_LOWEST, node] = visits
                visits += 1
            other = nodes[_NEXT, node]
            while other < count and not linked[node, other]:
                other += 1
            nodes[_NEXT, node] = other + 1
            if other >= count:
                most_pieces, parent = max(most_pieces, nodes[PIECES, node]), nodes[_PARENT, node]
                if parent >= 0:
                    nodes[PIECES, parent] += nodes[_LOWEST, node] >= nodes[_ORDER, parent]
                    nodes[_LOWEST, parent] = min(nodes[_LOWEST, parent], nodes[_LOWEST, node])
                node = parent
            elif nodes[LABEL, other] < 0:
                nodes[_PARENT, other], node = node, other
            else:
                nodes[_LOWEST, node] = min(nodes[_LOWEST, node], nodes[_ORDER, other])
    return components, max(components - 1 + most_pieces, 0)


@kernel
def analyse_graph(linked: Ints, nodes: Ints) -> None:
    analyse_components(linked, len(linked), nodes)
