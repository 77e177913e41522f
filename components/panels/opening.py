"""Opens a scenario file or a share link."""

from pydantic import Base64Bytes

from netout_core.files import from_fragment, read_scenario
from netout_core.scenario import with_positions

from ..channels import Channel, Reply, Request
from ..server.settings import Settings


class OpenRequest(Request):
    file: Base64Bytes = b""
    link: str | None = None


def open_scenario(request: OpenRequest, _: Settings) -> Reply:
    link = request.link
    scenario, notice = read_scenario(request.file) if link is None else (from_fragment(link), None)
    return {"scenario": with_positions(scenario).to_dict(), "notice": notice}


CHANNEL = Channel("open", OpenRequest, open_scenario)
