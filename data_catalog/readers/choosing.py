"""Which component and which variant to read, where the files hold several."""

import re
from collections import Counter, defaultdict

from ...analysis.checks import InputError, counted, some_of
from .formats import PRODUCERS
from .records import Offer, Report, Variant

_FIRST = ("linear", "asdf", "sac", "subdivision")
_LAST = re.compile(r"unstacked|all|\d+_DAYS|\d+[A-Za-z]+_\d+[A-Za-z]+")


def one_component(offers: list[Offer], wanted: str | None, report: Report) -> tuple[list[Offer], str]:
    """Files that name no component go with the others only where those are all of one."""
    # Some programs call the vertical U.
    offers = [offer._replace(component=offer.component.replace("U", "Z")) for offer in offers]
    found = Counter(offer.component for offer in offers if offer.component)
    wanted = wanted.upper().replace("U", "Z") if wanted else next(iter(found)) if len(found) == 1 else "ZZ"
    if found and wanted not in found:
        raise InputError(
            f"No file holds component {wanted}. Choose --component from {', '.join(sorted(found))}."
        )
    if len(found) <= 1:
        return offers, wanted
    report.note(f"Kept component {wanted}; --component can choose from {', '.join(sorted(found))}.")
    if unnamed := [offer.path.name for offer in offers if not offer.component]:
        report.warn(f"Left out {counted(len(unnamed), 'file')} of unknown component: {some_of(unnamed)}.")
    return [offer for offer in offers if offer.component == wanted], wanted


def variants(offers: list[Offer]) -> list[Variant]:
    """Best first: the most pairs, then by producer, then the usual choice, then the lowest number."""
    pairs: dict[Variant, set[tuple[str, str]]] = defaultdict(set)
    for offer in offers:
        pairs[offer.variant].update(offer.pairs)

    def rank(variant: Variant) -> tuple:
        count = len(set().union(*(pairs.get(variant[: n + 1], ()) for n in range(len(variant)))))
        words = [
            (bool(_LAST.fullmatch(word)), word not in _FIRST, re.sub(r"\d+", lambda n: n[0].zfill(12), word))
            for word in variant
        ]
        return -count, list(PRODUCERS).index(variant[0]), words

    starts = {variant[:n] for variant in pairs for n in range(len(variant))}
    return sorted(pairs.keys() - starts, key=rank)


def one_variant(offers: list[Offer], wanted: str | None, report: Report) -> list[Offer]:
    """`wanted` is a variant's name, or some of its words. Traces that several variants share go with each."""
    found = variants(offers)
    words = set(re.split(r"[/\s,]+", (wanted or "").lower())) - {""}
    names = [name_of(variant) for variant in found]
    fitting = [variant for variant in found if words <= {word.lower() for word in variant}]
    if not fitting:
        raise InputError(f"The files hold no variant {wanted}. Choose --variant from {some_of(names, 20)}.")
    chosen = next((variant for variant in fitting if name_of(variant) == wanted), fitting[0])
    if len(found) > 1:
        why = "as asked" if wanted else "the usual choice among those with most pairs"
        say = report.note if wanted or all(variant[0] == chosen[0] for variant in found) else report.warn
        say(
            f"Of {counted(len(found), 'variant')}, read only {name_of(chosen)}, {why}; "
            f"--variant can choose from {some_of(names, 20)}."
        )
    return [offer for offer in offers if offer.variant == chosen[: len(offer.variant)]]


def name_of(variant: Variant) -> str:
    return "/".join(variant)
