"""How a job is declared. The toolbox, the command, the library and the reference all read that.

Nothing here needs a scientific package.
"""

from .arguments import Arguments, Host, option, option_group, parameters_of
from .job import AddedFields, File, Job, LineTable, PointTable, PolygonTable, Products
from .parameter import Parameter, Preset, PresetText, choice, is_unset, number

__all__ = [
    "AddedFields",
    "Arguments",
    "File",
    "Host",
    "Job",
    "LineTable",
    "Parameter",
    "PointTable",
    "PolygonTable",
    "Preset",
    "PresetText",
    "Products",
    "choice",
    "is_unset",
    "number",
    "option",
    "option_group",
    "parameters_of",
]
