"""The format of a node's demand."""

from typing import Annotated, Literal

from pydantic import Field, Tag

from . import header_words, limits
from .values import (
    About,
    Amount,
    Duration,
    Flag,
    Keyword,
    Number,
    Part,
    Period,
    at_most,
    by_kind,
    within,
)

_KIND = About(
    "Demand",
    choices={
        "poisson": "Poisson",
        "normal": "Normal",
        "constant": "Constant",
        "uniform": "Uniform",
        "negative_binomial": "Lumpy (negative binomial)",
        "ar1": "Correlated (AR 1)",
        "series": "Recorded series",
    },
    header="Demand kind", always=True,
    words="demandtype distribution demanddistribution verteilung",
)  # fmt: skip
_Mean = Annotated[Amount, About(
    "Mean demand",
    "d: units per period. For several nodes it is their average, and moves them in proportion.",
    unit="goods", section="demand", slider=(0, 40), always=True, rate=1,
    words="demandmean averagedemand avgdemand demandaverage demandavg mean average avg mu "
    "mittlererbedarf mittlerenachfrage mittelwert demandemoyenne moyenne demandamedia media "
    f"sredniasprzedaz srednipopyt srednia demandrate {header_words.DEMAND}",
)]  # fmt: skip
# Independent periods add their variances, so the spread grows with the root of their length.
_Spread = Annotated[Amount, About(
    "Spread", "The standard deviation of demand.",
    unit="goods", section="demand", slider=(0, 20, 0.5), always=True, rate=0.5,
    header="Demand sd",
    words="sddemand demandstd stddemand demandstdev stdevdemand demandstddev stddevdemand "
    "demandstandarddeviation standarddeviationofdemand standarddeviation sd std stdev stddev "
    "sigma standardabweichung ecarttype desviacion desviacionestandar desviaciontipica "
    "odchylenie odchyleniestandardowe",
)]  # fmt: skip
_Cycle = Annotated[float, within(2, limits.PERIODS)]


class Event(Part):
    """Multiplies demand by `factor`, for `periods` periods or to the end."""

    start: Annotated[
        Period, About("From period", unit="moment", section="events", slider=(0, 100, 1))
    ]
    periods: Annotated[Duration | None, About(
        "Lasts", "Periods. Left empty, it lasts to the end.",
        unit="periods", section="events", slider=(1, 30, 1), empty="to the end",
    )] = None  # fmt: skip
    factor: Annotated[Amount, About("Demand ×", section="events", slider=(0, 4, 0.1))]
    known: Annotated[Flag, About(
        "Known ahead", "A promotion, as against a surprise. Targets can move ahead of it.",
        section="events", since=3,
    )] = False  # fmt: skip


class SetAside(Part):
    """Recorded periods that say nothing of demand. A run faces them, and nothing learns from them.

    `counted` is the user's "count it after all". `given` marks what came from the user's table,
    which a plan keeps. It finds the others anew.
    """

    start: Period
    periods: Duration = 1
    reason: Annotated[Literal["before_launch", "out_of_stock", "freak", "stopped"], Keyword]
    counted: Flag = False
    given: Flag = False


class Season(Part):
    period: Annotated[_Cycle, About(
        "Season's length", "Periods in one cycle.",
        unit="periods", section="modifiers", header="Season period", words="seasonlength",
    )]  # fmt: skip
    amplitude: Annotated[Number, About(
        "Season's swing", "Units above and below the mean.",
        unit="goods", section="modifiers", header="Season amplitude", words="amplitude",
    )]  # fmt: skip


class _AnyDemand(Part):
    kind: str
    start: Annotated[Period, About(
        "Starts in period", "There is no demand before it.",
        unit="moment", section="modifiers", header="Demand start",
    )] = 0  # fmt: skip
    max: Annotated[Amount | None, About(
        "Upper estimate",
        "d max: what automatic targets cover. It does not cap demand. Left empty: mean + 2 sd.",
        unit="goods", section="modifiers", empty="auto",
        header="Demand max", words="maxdemand dmax",
    )] = None  # fmt: skip
    events: Annotated[
        tuple[Event, ...], at_most(limits.SPANS), About("Demand events", words="events")
    ] = ()
    profile: Annotated[tuple[Amount, ...], at_most(limits.PROFILE), About(
        "Profile",
        "Factors on the mean that repeat from period 0, such as one for each weekday. "
        "For a recorded series they only say what is expected.",
        section="modifiers", since=3, header="Profile factors",
    )] = ()  # fmt: skip
    profile_period: Annotated[_Cycle | None, About(
        "Profile's length",
        "Periods in one cycle, such as 52.18. Left empty, there is one for each factor.",
        unit="periods", section="modifiers", empty="auto", since=3, header="Profile period",
    )] = None  # fmt: skip


class GeneratedDemand(_AnyDemand):
    trend: Annotated[Number, About(
        "Trend", "Units added to the mean in each period.",
        unit="goods", section="modifiers", header="Demand trend", words="trend",
    )] = 0  # fmt: skip
    season: Season | None = None


class ConstantDemand(GeneratedDemand):
    kind: Annotated[Literal["constant"], Keyword]
    mean: _Mean


class PoissonDemand(GeneratedDemand):
    kind: Annotated[Literal["poisson"], Keyword]
    mean: _Mean


class NormalDemand(GeneratedDemand):
    kind: Annotated[Literal["normal"], Keyword]
    mean: _Mean
    sd: _Spread


class NegativeBinomialDemand(GeneratedDemand):
    kind: Annotated[Literal["negative_binomial"], Keyword]
    mean: _Mean
    sd: _Spread


class Ar1Demand(GeneratedDemand):
    """`sd` is that of the demand itself, not of its shocks."""

    kind: Annotated[Literal["ar1"], Keyword]
    mean: _Mean
    sd: _Spread
    correlation: Annotated[float, Field(strict=True, gt=-1, lt=1), About(
        "Correlation", "How much of a period's surprise carries into the next.",
        section="demand", slider=(-0.95, 0.95, 0.05),
        header="Demand correlation", words="correlation autocorrelation",
    )]  # fmt: skip


class UniformDemand(GeneratedDemand):
    kind: Annotated[Literal["uniform"], Keyword]
    low: Annotated[Amount, About(
        "Low", "The least demand.",
        unit="goods", section="demand", header="Demand low", words="low",
    )]  # fmt: skip
    high: Annotated[Amount, About(
        "High", "The most demand.",
        unit="goods", section="demand", header="Demand high", words="high",
    )]  # fmt: skip


class SeriesDemand(_AnyDemand):
    kind: Annotated[Literal["series"], Keyword]
    values: Annotated[tuple[Amount, ...], Field(min_length=1), at_most(limits.PERIODS), About(
        "Recorded demand", "A value for each period. You can paste a row or a column.",
        unit="goods", section="modifiers",
    )]  # fmt: skip
    mean: Annotated[Amount | None, About(
        "Planned mean",
        "f(0): the demand that the targets are meant for. Left empty, it is the values' mean, "
        "which moves when you add to them.",
        unit="goods", section="modifiers", empty="auto", since=2, alias="series_mean",
    )] = None  # fmt: skip
    set_aside: Annotated[tuple[SetAside, ...], at_most(limits.SPANS), About(
        "Periods set aside", "Neither the mean nor a forecast learns from them.", since=3,
    )] = ()  # fmt: skip
    profile_learned: Annotated[Flag, About(
        "Profile learned", "A plan found the profile, and finds it anew. A typed one is kept.",
        since=3,
    )] = False  # fmt: skip


Demand = Annotated[
    Annotated[ConstantDemand, Tag("constant")]
    | Annotated[PoissonDemand, Tag("poisson")]
    | Annotated[NormalDemand, Tag("normal")]
    | Annotated[NegativeBinomialDemand, Tag("negative_binomial")]
    | Annotated[Ar1Demand, Tag("ar1")]
    | Annotated[UniformDemand, Tag("uniform")]
    | Annotated[SeriesDemand, Tag("series")],
    by_kind(),
    _KIND,
]
