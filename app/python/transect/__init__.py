"""Maps fields with Gaussian processes, plans surveys, and runs missions with robot teams.

Positions are arrays of n × 2, with x or longitude first. They are plain metres unless a `crs` names
their system. Bad input raises ValueError, and what is merely doubtful gives a TransectWarning. Long
work lets other threads run, and stops on Ctrl-C.
"""
from ._algorithms import Parameter, algorithm, algorithms, load
from ._arguments import TransectWarning
from ._env import Env
from ._files import Outline, Survey, convert, read_outline, read_survey
from ._findings import Finding
from ._maps import Grid, Map, change
from ._missions import Mission, Study, Track, examples, read_mission, run, sweep
from ._native import version as __version__
from ._plans import Plan, Tour, plan
from ._regressor import Regressor
from ._situation import Point, Robot, Situation

__all__ = [
    "Env",
    "Finding",
    "Grid",
    "Map",
    "Mission",
    "Outline",
    "Parameter",
    "Plan",
    "Point",
    "Regressor",
    "Robot",
    "Situation",
    "Study",
    "Survey",
    "Tour",
    "Track",
    "TransectWarning",
    "__version__",
    "algorithm",
    "algorithms",
    "change",
    "convert",
    "examples",
    "load",
    "plan",
    "read_mission",
    "read_outline",
    "read_survey",
    "run",
    "sweep",
]
