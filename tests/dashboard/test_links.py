from urllib.parse import parse_qsl

import pytest
from builders import array_with_source
from hypothesis import given, settings
from hypothesis import strategies as st

from noisescope.dashboard import State
from noisescope.dashboard.app import VIEWS, App
from noisescope.dashboard.library import Library
from noisescope.dashboard.links import apply_query, write_query
from noisescope.dashboard.values import settings_of
from noisescope.data_catalog.listing import Entry

RING = array_with_source()[0]
RING = RING.assign_coords(
    {
        key: (RING[key].dims, [name.replace("XX.S", "0") for name in RING[key].values])
        for key in ("station", "source", "receiver")
    }
)

# Every key that links have had. Released links must keep opening.
EVERYTHING = (
    "band=0.06,0.15&min_snr=2.5&distances=10,900&stations=0*+%2108"
    "&faults=leave+out&check_band=0.05,0.2&reference=00+01&data.step=stations"
    "&data.station=00&data.partner=01&data.gather=true&data.order=azimuth&data.style=image&data.envelope=true&data.max_lag=90"
    "&sources.velocity=2.85&sources.stack=coherent&sources.anchor=00&sources.region=170,-170,-5,5&sources.spacing=0.5"
    "&sources.velocities=2,4,0.5&sources.point=40.1,15&sources.resolution=true"
    "&sources.plain=true&sources.beside=directions&coda.estimate=paper"
    "&models.layout=two+points&models.place=41,15&models.second_place=39,14&models.placed=1,2,3%3B4,5,0.5&models.strength=0.4"
    "&models.count=7&models.radius=5&models.arc_radius=300&models.azimuths=0,360&models.seed=4&models.velocity=3.1"
    "&models.timing=uncorrelated&models.mechanism=thrust&models.strike=30&models.frequency=0.1&models.q=200&models.order=source&models.envelope=true"
    "&scatterer.step=size&scatterer.velocity=2.6&scatterer.arrivals=coda&scatterer.region=14,16,39,41&scatterer.spacing=0.1"
    "&scatterer.velocities=2.5,2.9,0.1&scatterer.group_velocity=2.7&scatterer.phase_velocity=3&scatterer.bootstrap=false"
    "&scatterer.draws=500&scatterer.point=40,15.2&scatterer.station=00&scatterer.partner=03&scatterer.along_line=false"
    "&scatterer.gain=2&scatterer.sigma=2.5&scatterer.contrast=0.7&scatterer.noise=uniform&scatterer.xi=0.75"
    "&scatterer.fit_to=this+pair&scatterer.elongation=2&scatterer.strike=45&scatterer.second_body=10,-5,2,1.3"
    "&scatterer.time=12&scatterer.low_pass=8"
    "&beams.step=body+waves&beams.source_array=00+01&beams.receiver_array=cluster%3A1&beams.lasso=receiver&beams.lags=-20,90"
    "&beams.max_slowness=0.5&beams.count=3&beams.source_slowness=0.3&beams.source_azimuth=20&beams.receiver_slowness=0.31"
    "&beams.receiver_backazimuth=200&beams.lag=40&beams.envelope=true&beams.min_velocity=4"
    "&phases.step=section&phases.distance=63&phases.delay=430&phases.first_slowness=4.7&phases.second_slowness=4.2"
    "&phases.first_array=00&phases.second_array=0*&phases.phases=P+PKP&phases.model=ak135&phases.match=2&phases.first=P"
    "&phases.second=PP&phases.period=10&phases.sources=sphere&phases.waves=seismograms"
    "&coda.step=checks&coda.preset=other&coda.window=200&coda.delay=50&coda.velocities=2,4&coda.alpha=1.5&coda.distance_range=20,300"
    "&coda.strict=true&coda.least_snr=40&coda.stability=3&coda.min_days=10&coda.q_range=20,900&coda.layer=paths&coda.colour=rays"
    "&coda.point=40,15&coda.local=true&coda.noise_azimuth=300&coda.square=80&coda.scatter=false"
    "&processing.station=00&processing.day=2020-01-31&processing.number=3&processing.recipe=comb&processing.max_kurtosis=2"
    "&processing.clip=3&processing.corners=0.1,1&processing.window=600&processing.normalisation=one-bit"
    "&processing.whitening=full&processing.kurtosis_step=raw"
)


def fresh_owners():
    state = State(RING)
    return {"": state} | {f"{kind.key}.": kind(state) for kind in VIEWS.values()}


def test_a_link_with_every_control_round_trips():
    owners, query = fresh_owners(), dict(parse_qsl(EVERYTHING))
    assert apply_query(query, owners) == []
    assert dict(parse_qsl(write_query({}, owners))) == query
    assert owners["sources."].anchor == "00" and owners["models."].placed == ((1, 2, 3), (4, 5, 0.5))
    assert {prefix + name for prefix, owner in owners.items() for name in settings_of(owner)} - set(
        query
    ) == {"sources.track"}


@pytest.mark.parametrize(
    "bad",
    [
        "band=0.2,0.1", "band=0.1,5", "band=0.1", "distances=900,10", "stations=nobody",
        "min_snr=9999", "faults=mend", "check_band=0.1,5", "reference=nobody", "sources.velocity=nan",
        "sources.velocity=-1", "sources.anchor=nobody", "sources.spacing=0.00001", "sources.region=1,2,9,3",
        "sources.velocities=1,4,1e-9", "sources.track=true", "sources.resolution=maybe", "models.count=2.5",
        "models.place=99,0", "models.frequency=40", "models.placed=1,2", "colour=red",
        "scatterer.contrast=0", "scatterer.sigma=-1", "scatterer.second_body=1,1,2,0", "scatterer.draws=1e9",
        "beams.source_array=nobody", "beams.lags=5,1", "beams.source_slowness=-1",
        "phases.first=Q", "phases.model=../x", "coda.window=1",
        "coda.distance_range=9,1", "coda.stability=0.5",
    ],
)  # fmt: skip
def test_a_bad_value_costs_only_itself(bad):
    owners, untouched = fresh_owners(), fresh_owners()
    owners[""].data["ccf"] = owners[""].data.ccf + 0.01 * (owners[""].data.lag % 10 > 5)
    good = {"sources.stack": "coherent", "models.q": "50"}
    (notice,) = apply_query(dict(parse_qsl(bad)) | good, owners)
    apply_query(good, untouched)
    assert bad in notice and write_query({}, owners) == write_query({}, untouched)


@settings(max_examples=30, deadline=None, derandomize=True, database=None)
@given(
    st.dictionaries(
        st.sampled_from([key for key, _ in parse_qsl(EVERYTHING)]),
        st.text("0123456789.,;-e[*! é", max_size=9),
    )
)
def test_whatever_a_link_holds_the_state_it_leaves_is_a_good_link(query):
    owners, again = fresh_owners(), fresh_owners()
    apply_query(query, owners)
    link = write_query({}, owners)
    assert apply_query(dict(parse_qsl(link, keep_blank_values=True)), again) == []
    assert write_query({}, again) == link


def test_a_link_names_datasets_and_never_paths(tmp_path):
    app = App(
        Library({"ring": Entry("ring.nc", RING)}),
        {"data": str(tmp_path), "tab": "<b>", "sources.velocity": "2.5", "sources.velocities": "2,3,1"},
    )
    assert app.dataset.value == "ring" and app.views["sources"].result.velocity == 2.5
    assert "Ignored data=" in app._notice.object and "tab=&lt;b&gt;" in app._notice.object
    assert app.link.query.startswith("data=ring&tab=sources&")


def test_choosing_an_example_opens_the_tab_that_it_was_made_for():
    app = App(Library({"ring": Entry("ring.nc", RING)}), {"tab": "phases"})
    app.dataset.value = "japan-finland"
    assert app.tab == "phases" and app.views["phases"].result["second"][0] == "PKPab"
    app.dataset.value = "ring"
    assert app.tab == "phases"
    app.tabs.active = list(VIEWS).index("beams")
    app.dataset.value = "italy-source"
    assert app.link.query.startswith("data=italy-source&tab=sources")
