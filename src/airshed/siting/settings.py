"""Settings of the siting stage."""

from pydantic import Field

from airshed.settings import Section


class Selection(Section):
    """How many places to propose without a list of sites, and how many to choose together."""

    propose: int = Field(5, ge=1, le=100, title="Places to propose")
    """How many peaks of the map stand in for sites, where the study lists none."""
    choose: int = Field(3, ge=1, le=20, title="Monitors in a network")
    """How many places to choose together, starting with the decision's own choice."""
    apart_m: float = Field(400.0, ge=0, title="Least distance apart")
    """Between proposed places, and between the places of a network."""
    room_m: float = Field(20.0, ge=0, le=200, title="Room for a monitor")
    """The width of open ground that a monitor needs, within a site's grounds."""


class Robustness(Section):
    """The random draws behind the ranges and chances, and what counts as good enough."""

    draws: int = Field(1_000, ge=100, le=20_000, title="Random draws")
    """More draws steady the chances, and take longer."""
    seed: int = Field(1, ge=0, title="Seed")
    """The same seed gives the same draws."""
    tie_percent: float = Field(5.0, ge=0, lt=100, title="Gap that counts as a tie")
    """Sites whose scores are this near cannot be told apart."""
    model_error_percent: float = Field(20.0, ge=0, le=100, title="The model's error")
    """How far the model is typically out from one neighbourhood to the next, on flat ground with
    good local weather. Doubts about a study add to it."""
    margin_percent: float = Field(20.0, ge=0, lt=100, title="Margin for good enough")
    """A place is good enough if its air is within this margin of the air at the modelled peak."""
    survey_below_percent: float = Field(50.0, ge=0, le=100, title="Confidence that needs sensors")
    """With less confidence than this, a survey is advised first. A monitor is still kept, with the
    advice to test it against a sensor."""

    @property
    def good_enough_share(self) -> float:
        """The least share of the peak that is good enough."""
        return 1 - self.margin_percent / 100


class Standard(Section):
    """The rules that the report speaks to."""

    daily_limit_ug_m3: float = Field(50.0, gt=0, title="Daily limit")
    """The standard's 24-hour mean. The default is for PM10."""
    exceedances_allowed: int = Field(1, ge=0, title="Exceedances allowed")
    """How many days over the limit are allowed in 12 months."""
    inlet_lowest_m: float = Field(1.0, ge=0, title="Lowest inlet")
    """Its height above the ground. This and the keys below are printed on the site visit's form."""
    inlet_highest_m: float = Field(15.0, gt=0, title="Highest inlet")
    """Its height above the ground."""
    clear_sky_deg: float = Field(120.0, ge=0, le=180, title="Clear sky")
    """The angle of open sky above the inlet."""
    free_airflow_deg: float = Field(270.0, ge=0, le=360, title="Free airflow")
    """The arc round the inlet that nothing obstructs."""
    from_trees_m: float = Field(10.0, ge=0, title="Distance from trees")
    """Measured from their drip line."""
    from_roads_m: float = Field(50.0, ge=0, title="Distance from roads")
    """For the form only. To rule sites out by it, use `[constraints]`."""
