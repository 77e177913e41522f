"""Opens a scenario file or a share link."""

from pydantic import Base64Bytes

from netout_core.files import loads
from netout_core.layout import with_positions
from netout_core.links import from_fragment

from ..channels import Channel, Reply, Request
from ..server.settings import Settings


class OpenRequest(Request):
    file: Base64Bytes = b""
    link: str | None = None


def open_scenario(request: OpenRequest, _: Settings) -> Reply:
    scenario = loads(request.file) if request.link is None else from_fragment(request.link)
    return {"scenario": with_positions(scenario).to_dict()}


CHANNEL = Channel("open", OpenRequest, open_scenario)
