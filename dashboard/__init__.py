"""The dashboard's views, each of which a notebook can show alone.

Only the names in `__all__` are public.
"""

from .state import State
from .views.beams.view import BeamsView
from .views.coda.view import CodaView
from .views.data.view import DataView
from .views.models.view import SourceModelsView
from .views.phases.view import PhasesView
from .views.processing.view import ProcessingView
from .views.scatterer.view import ScattererView
from .views.sources.view import SourcesView

__all__ = [
    "BeamsView",
    "CodaView",
    "DataView",
    "PhasesView",
    "ProcessingView",
    "ScattererView",
    "SourceModelsView",
    "SourcesView",
    "State",
]
