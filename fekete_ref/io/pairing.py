"""Which columns of a file of points or answers hold the coordinates of the nodes."""

from collections.abc import Sequence
from dataclasses import dataclass

from fekete_ref.errors import InputError
from fekete_ref.io.sheet import Sheet, notice


@dataclass(frozen=True)
class NodeColumns:
    """The names of the nodes' coordinates, in the order of the axes. "" stands for no name."""

    names: tuple[str, ...]
    file: str = ""
    others: tuple[str, ...] = ()  # The names of that file's other columns.

    @classmethod
    def of(cls, sheet: Sheet, coordinates: Sequence[int]) -> "NodeColumns":
        """Those of a file whose axes are these columns."""
        header = sheet.header or [""] * sheet.width
        others = (name for index, name in enumerate(header) if name and index not in coordinates)
        return cls(tuple(header[index] for index in coordinates), sheet.name, tuple(others))

    @classmethod
    def unnamed(cls, dimension: int) -> "NodeColumns":
        """Those of nodes that have no header, or no file."""
        return cls(("",) * dimension)

    @property
    def dimension(self) -> int:
        """The number of coordinates."""
        return len(self.names)


def matched_by_name(sheet: Sheet, columns: Sequence[int], nodes: NodeColumns) -> list[int] | None:
    """The column of each axis, if each axis has a name that heads exactly one of `columns`."""
    if not sheet.header or not all(nodes.names) or len(set(nodes.names)) < nodes.dimension:
        return None
    found = [[index for index in columns if sheet.header[index] == name] for name in nodes.names]
    return [index for (index,) in found] if all(len(same) == 1 for same in found) else None


def pair_by_position(sheet: Sheet, columns: Sequence[int], nodes: NodeColumns) -> None:
    """Say how these columns meet the axes, or refuse if two columns of one name would part."""
    names = tuple(sheet.header[index] for index in columns) if sheet.header else ()
    if not any(names) or not any(nodes.names) or names == nodes.names:
        return
    for name, axis in zip(names, nodes.names, strict=True):
        if name and name != axis and name in nodes.names:
            raise InputError(
                f"{sheet.name} has the coordinates {_listed(names)}, and {nodes.file} has "
                f"{_listed(nodes.names)}: by position, {name} would not meet {name}; "
                "give the columns the same names in both"
            )
    notice(
        f"{sheet.name}: its columns {_listed(names)} are paired by position with "
        f"{_listed(nodes.names)} of {nodes.file}"
    )


def _listed(names: Sequence[str]) -> str:
    return ", ".join(name or "(no name)" for name in names)
