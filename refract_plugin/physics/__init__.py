"""The formulas, as pure functions of arrays. NaN in gives NaN out."""
