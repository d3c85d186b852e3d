"""The compiled kernel of the renderer."""

from metachron.base.arrays import Array
from metachron.base.jit import compiled


@compiled
def deposit(picture: Array, rows: Array, columns: Array, weights: Array) -> None:
    """Add each weight to the picture, shared linearly among the four pixels around its place."""
    for point in range(len(weights)):
        if 0 <= rows[point] < picture.shape[0] - 1 and 0 <= columns[point] < picture.shape[1] - 1:
            row, column = int(rows[point]), int(columns[point])
            down, across = rows[point] - row, columns[point] - column
            picture[row, column] += weights[point] * (1 - down) * (1 - across)
            picture[row, column + 1] += weights[point] * (1 - down) * across
            picture[row + 1, column] += weights[point] * down * (1 - across)
            picture[row + 1, column + 1] += weights[point] * down * across
