"""The formulas, as pure functions of arrays.

Arguments that are `array_like` are broadcast together. NaN in gives NaN out, and a formula is
evaluated outside its range of validity without a warning, unless its notes say otherwise. In the
formulas, log is to base 10 and ln is natural.

The formulas of ITU-R Recommendations, and the numbers of their sections and equations, come from
papers, manuals and public implementations, not from the Recommendations' own text. A number belongs
to the edition that it is given with, which may be older than the edition that is implemented.
"Second-hand" marks a method that rests on such sources alone, with no validation examples from ITU
to confirm it. docs/accuracy.md lists the checks.
"""
