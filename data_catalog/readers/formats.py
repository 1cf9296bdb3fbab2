"""Every format that is read: how its files are recognised, and what is assumed of it."""

from typing import NamedTuple

from . import egf_text, hdf5, msnoise, noisepy, noisepy_stores, sac, seismic, yam
from .records import Candidate, Offer


class Producer(NamedTuple):
    """A program or format, and the sentence that a report gives on its signs."""

    name: str
    convention: str


_FORWARD = "A wave from the first station to the second is at positive lag"

# By the first word of a variant. Of two with as many pairs, the earlier is read.
PRODUCERS = {
    "noisepy": Producer("NoisePy", f"{_FORWARD}, as NoisePy writes it."),
    "msnoise": Producer("MSNoise", f"{_FORWARD}, and zero lag is the middle sample, as MSNoise writes it."),
    "seismic": Producer("SeisMIC", f"{_FORWARD}, and the st* fields are the first, as SeisMIC writes it."),
    "yam": Producer(
        "yam",
        "yam puts a wave from the first station to the second at negative lag, so every trace was reversed. "
        "Zero lag is the middle sample. Its R and T oppose ours, so a component with one of them is negated.",
    ),
    "sac": Producer(
        "SAC",
        "A wave from the event fields' station to the other is taken to be at positive lag. "
        "SAC headers cannot confirm that; --flip reverses it.",
    ),
    "text": Producer(
        "EGFAnalysis text",
        "The first two lines are longitude and latitude. The second column, from the first station to the "
        "second, is put at positive lag, and the third at negative lag.",
    ),
}


def offers_in(source: Candidate) -> list[Offer]:
    """Nothing for a file of no known format."""
    if source.head.startswith(hdf5.SIGNATURE):
        with hdf5.opened(source.path) as (file, inside):
            source = source._replace(head=b"")
            readers = (noisepy.offers, msnoise.netcdf_offers, seismic.offers, yam.offers)
            return [offer for reader in readers for offer in reader(source, file, inside)]
    return (
        msnoise.waveform_offers(source)
        or sac.offers(source)
        or noisepy_stores.numpy_offers(source)
        or noisepy_stores.zarr_offers(source)
        or egf_text.offers(source)
    )
