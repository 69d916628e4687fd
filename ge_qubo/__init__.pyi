# The package's public names. Type checkers read this file, and so does `__init__.py`.

from .algorithms.language.plugins import load_plugin as load_plugin
from .algorithms.result import Result as Result
from .analysis.compare.comparison import Comparison as Comparison
from .api.campaigns import Campaign as Campaign
from .api.campaigns import open_campaign as open_campaign
from .api.comparing import compare as compare
from .api.designing import design as design
from .api.explaining import explain as explain
from .api.inspecting import inspect as inspect
from .api.loading import load as load
from .api.solving import solve as solve
from .errors import InputError as InputError
from .problem.problem import Problem as Problem

__version__: str
