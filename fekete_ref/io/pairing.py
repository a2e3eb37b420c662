"""Which columns of a file of points or answers hold the coordinates of the nodes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from fekete_ref.errors import InputError
from fekete_ref.io.columns import in_axis_order, without_labels
from fekete_ref.io.sheet import Sheet, notice, some


@dataclass(frozen=True)
class NodeColumns:
    """The names of the nodes' coordinates, in the order of the axes. "" stands for no name."""

    names: tuple[str, ...]
    file: str = ""
    others: tuple[str, ...] = ()  # The names of that file's other columns.
    headed: bool = False  # Otherwise the names are from a comment, and may be prose.

    @classmethod
    def of(cls, sheet: Sheet, coordinates: Sequence[int]) -> "NodeColumns":
        """Those of a file whose axes are these columns."""
        header = sheet.names or [""] * sheet.width
        others = (name for index, name in enumerate(header) if name and index not in coordinates)
        names = tuple(header[index] for index in coordinates)
        return cls(names, sheet.name, tuple(others), headed=bool(sheet.header))

    @classmethod
    def unnamed(cls, dimension: int) -> "NodeColumns":
        """Those of nodes that have no header, or no file."""
        return cls(("",) * dimension)

    @property
    def dimension(self) -> int:
        """The number of coordinates."""
        return len(self.names)


def _first_word(name: str) -> str:
    """A name without a unit after it, as in the Geo-EAS label `East m`."""
    return name.partition(" ")[0]


def _matched(sheet: Sheet, columns: Sequence[int], nodes: NodeColumns) -> list[int] | None:
    """The column of each axis, if each axis has a name that heads exactly one of `columns`."""
    for key in (str, _first_word) if sheet.names and all(nodes.names) else ():
        wanted = [key(name) for name in nodes.names]
        found = [[k for k in columns if key(sheet.names[k]) == name] for name in wanted]
        if len(set(wanted)) < len(wanted) or any(len(same) != 1 for same in found):
            continue
        # `depth error` is not `depth`, if the nodes' file has both.
        if key is str or not any(sheet.names[k] in nodes.others for (k,) in found):
            return [index for (index,) in found]
    return None


def _listed(names: Sequence[str]) -> str:
    return some([name or "(no name)" for name in names])


def _pair_by_position(sheet: Sheet, columns: Sequence[int], nodes: NodeColumns) -> None:
    """Say how these columns meet the axes, or refuse if two columns of one name would part."""
    names = tuple(sheet.header[index] for index in columns) if sheet.header else ()
    if not (any(names) and nodes.headed and any(nodes.names)) or names == nodes.names:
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


def paired_columns(
    sheet: Sheet, columns: Sequence[int], nodes: NodeColumns, may_ignore: Callable[[str], bool]
) -> list[int]:
    """Those of `columns` that hold the axes, in their order, or else too many or too few.

    If names give every axis, another column is left out if it holds labels, if the nodes' file
    has it too, or if `may_ignore` accepts its name.
    """
    matched = _matched(sheet, columns, nodes)
    if matched is None:
        found = in_axis_order(
            sheet, without_labels(sheet, columns, nodes.dimension, least=nodes.dimension)
        )
        if len(found) == nodes.dimension:
            _pair_by_position(sheet, found, nodes)
        return found
    others = without_labels(sheet, [k for k in columns if k not in matched], needed=0, least=0)
    names = [sheet.names[index] for index in others]
    if not all(sheet.header and (name in nodes.others or may_ignore(name)) for name in names):
        return sorted([*matched, *others])
    if names:
        notice(
            f"{sheet.name}: only the coordinates of {nodes.file} are read, and not {_listed(names)}"
        )
    return matched
