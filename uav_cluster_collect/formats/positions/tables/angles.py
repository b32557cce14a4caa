"""Latitudes and longitudes that are spread over several columns."""

from uav_cluster_collect.formats.positions.tables.columns import Column
from uav_cluster_collect.formats.positions.tables.rows import Row
from uav_cluster_collect.formats.positions.tables.units import words_of

_PARTS = {"min", "minute", "minutes", "sec", "second", "seconds"}


def with_whole_angles(header: Row, body: list[Row], columns: dict[str, Column]) -> list[Row]:
    """Join the minutes, the seconds and the hemisphere that follow a column to its degrees."""
    for role, sides in (("lat", {"N", "S"}), ("lon", {"E", "W"})):
        if not (column := columns.get(role)):
            continue
        whole = all(row[column].lstrip("-").isdecimal() for row in body if row[column])
        parts = []
        for index in range(column.index + 1, min(column.index + 4, len(header.cells))):
            part = Column(index, header.cells[index])
            is_side = {row[part].upper() for row in body} - {""} <= sides
            if not (is_side or (whole and _PARTS & set(words_of(part.title)))):
                break
            parts.append(part)
        body = [_joined(row, column, parts) for row in body] if parts else body
    return body


def _joined(row: Row, column: Column, parts: list[Column]) -> Row:
    if not (degrees := row[column]):
        return row
    # If the degrees have a sign or a letter of their own, a column's hemisphere is not added.
    has_hemisphere = not degrees[0].isdecimal() or degrees[-1].isalpha()
    more = [
        row[part] for part in parts if row[part] and not (has_hemisphere and row[part].isalpha())
    ]
    cells = list(row.cells)
    cells[column.index] = " ".join([degrees, *more])
    return Row(row.line, cells)
