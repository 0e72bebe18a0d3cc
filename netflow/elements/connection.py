"""Two nodes that are one."""

from collections.abc import Sequence
from typing import Any

from netflow.elements.base import Element, Ends, Law, Role, no_loss
from netflow.fields import Field
from netflow.values import BORE


class Connection(Element):
    """A link with no resistance."""

    kind = "connection"
    equation = "p₁ = p₂."
    fields = (Field("diameter", BORE, "a bore, for its velocity and as the leg of a tee", None),)

    def law(self, ends: Ends) -> Law:
        return no_loss(ends)

    def roles(self) -> Sequence[Any]:
        return [Role.TIES]
