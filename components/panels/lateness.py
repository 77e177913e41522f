"""An edge's chances of being late, from what the inspector's form states."""

from pydantic import PositiveInt

from netout_core.scenario import late_from_share, late_from_spread

from ..channels import Channel, Reply, Request
from ..server.settings import Settings


class Share(Request):
    on_time: float
    late_by: float


class Spread(Request):
    mean: float
    sd: float
    least: PositiveInt


class LatenessRequest(Request):
    stated: Share | Spread


def edge_fields(request: LatenessRequest, _: Settings) -> Reply:
    stated = request.stated
    if isinstance(stated, Share):
        return {"late": late_from_share(stated.on_time, stated.late_by)}
    lead_time, late = late_from_spread(stated.mean, stated.sd, stated.least)
    return {"lead_time": lead_time, "late": late}


CHANNEL = Channel("lateness", LatenessRequest, edge_fields)
