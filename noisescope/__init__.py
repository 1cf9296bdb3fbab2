"""Find out what is inside ambient seismic noise correlations.

The functions live in `noisescope.analysis` and `noisescope.data_catalog`, the views in
`noisescope.dashboard`.
"""

from importlib.metadata import version as _version

__version__ = _version("noisescope")
