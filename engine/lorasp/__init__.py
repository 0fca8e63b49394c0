"""Level of repair analysis and spare parts stocking, optimised together.

The names below are the public API. Everything in the subpackages is private and may change.
"""

from lorasp._api import check, evaluate, load, save, solve
from lorasp._version import __version__
from lorasp.case.plan import Decision, NotLent, Plan, ResourceUnits, Stock
from lorasp.case.problems import InputError, Problem, UnreachableTargetError
from lorasp.case.tables import (
    Case,
    Component,
    Configuration,
    Deployment,
    Location,
    Need,
    Option,
    Pin,
    Resource,
    ResourceSite,
    Settings,
    SystemType,
)
from lorasp.results.evaluation import Evaluation
from lorasp.results.result import Progress, Result

__all__ = [
    "Case",
    "Component",
    "Configuration",
    "Decision",
    "Deployment",
    "Evaluation",
    "InputError",
    "Location",
    "Need",
    "NotLent",
    "Option",
    "Pin",
    "Plan",
    "Problem",
    "Progress",
    "Resource",
    "ResourceSite",
    "ResourceUnits",
    "Result",
    "Settings",
    "Stock",
    "SystemType",
    "UnreachableTargetError",
    "__version__",
    "check",
    "evaluate",
    "load",
    "save",
    "solve",
]
