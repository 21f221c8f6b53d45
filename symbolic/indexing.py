"""Which expressions speak of one entry of a list."""

from sympy import Basic

from symbolic.core.applied import Root
from symbolic.core.sums import Each, Entry, Total


def is_indexed(node: Basic) -> bool:
    """Whether it differs from one entry of the lists to the next."""
    if isinstance(node, Root):
        return is_indexed(node.problem)
    return isinstance(node, Entry) or (not isinstance(node, Total | Each) and any(map(is_indexed, node.args)))
