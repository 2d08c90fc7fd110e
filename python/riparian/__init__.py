"""Places radars along the banks of a river at the least cost, and proves it.

One radar midway, with a range of 250, beats one for each of these two ships:

>>> import riparian
>>> ships = [(100, 150), (500, 150)]
>>> plan = riparian.plan(strip=500, targets=ships, site_cost=4, reference_range=100)
>>> round(plan.cost, 6), plan.status, plan.verify().passed
(10.25, 'optimal', True)
"""

from ._activate import Activator, Answer, activate
from ._commands import explain, plan, sweep, verify
from ._errors import Error, InputError, NoPlanError, OutputError, RiparianWarning
from ._explanation import Explanation
from ._native import __version__
from ._options import Input
from ._results import Plan, Sweep, Verdict
from ._running import Progress

__all__ = [
    "Activator",
    "Answer",
    "Error",
    "Explanation",
    "Input",
    "InputError",
    "NoPlanError",
    "OutputError",
    "Plan",
    "Progress",
    "RiparianWarning",
    "Sweep",
    "Verdict",
    "__version__",
    "activate",
    "explain",
    "plan",
    "sweep",
    "verify",
]

# So that tracebacks and help name them as users do.
for _name in set(__all__) - {"__version__"}:
    globals()[_name].__module__ = __name__
