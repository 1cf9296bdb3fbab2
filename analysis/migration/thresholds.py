"""How well the pairs must bear an arrival out. The values were set with benchmarks/calibrate_sources.py."""

from dataclasses import dataclass

from .precursors import Support

LEAST_SHARE = 0.55
LEAST_SHARE_OUTSIDE = 0.75  # for a source beyond the stations, which a fan of distant noise can mimic


@dataclass(frozen=True)
class Threshold:
    """The least values of a `Support` that make an arrival real. `lead` is its score less the mirror's."""

    score: float
    least_score: float
    lead: float
    share: float
    broadside_share: float = 0.0
    pairs: int = 0
    height: float = 0.0
    prominence: float = 0.0

    def is_met(self, support: Support, one_sided: bool) -> bool:
        # Folding a trace makes its two sides alike, whatever it holds.
        leads = one_sided or support.score - support.mirror_score >= self.lead
        return (
            leads
            and support.score >= self.score
            and support.least_score >= self.least_score
            and support.share >= self.share
            and support.broadside_share >= self.broadside_share
            and support.pairs >= self.pairs
            and support.height >= self.height
            and support.prominence >= self.prominence
        )


FIRST_ARRIVAL = (
    Threshold(score=9.0, least_score=6.5, lead=6.0, share=LEAST_SHARE, pairs=20),
    Threshold(score=8.5, least_score=5.5, lead=6.0, share=0.85),
    Threshold(score=4.0, least_score=1.8, lead=3.0, share=0.85, pairs=7, height=0.9, prominence=0.5),
)
"""Any one will do: a faint peak in many pairs, a peak in nearly all, or the highest peak in a few."""

IN_A_LONG_STACK = Threshold(score=5.8, least_score=4.2, lead=4.5, share=0.8)
"""This will do too, beside clear direct waves. In a short record, unrelated bursts line up as well."""

LATER_ARRIVAL = Threshold(score=10.0, least_score=7.5, lead=7.5, share=0.75, broadside_share=0.7)
"""A strong arrival leaves echoes and remainders, which line up in part."""
