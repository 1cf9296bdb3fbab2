"""The dashboard's views, each of which a notebook can show alone.

Only the names in `__all__` are public.
"""

from .state import State
from .views.beams.view import BeamsView
from .views.coda.view import CodaView
from .views.data import DataView
from .views.phases.view import PhasesView
from .views.scatterer.view import ScattererView
from .views.source_models import SourceModelsView
from .views.sources import SourcesView

__all__ = [
    "BeamsView",
    "CodaView",
    "DataView",
    "PhasesView",
    "ScattererView",
    "SourceModelsView",
    "SourcesView",
    "State",
]
