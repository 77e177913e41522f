"""Calls a server's callbacks as the page does."""

import json
import re

import requests

from tests.servers import PATIENCE_SECONDS, wait_for


def callback_body(channel, body):
    return {
        "output": f"{channel}-reply.data",
        "outputs": {"id": f"{channel}-reply", "property": "data"},
        "inputs": [
            {"id": f"{channel}-request", "property": "data", "value": {"serial": 1, "body": body}}
        ],
        "changedPropIds": [f"{channel}-request.data"],
    }


def reply_in(content, channel):
    return content["response"][f"{channel}-reply"]["data"]


class Visitor:
    """One page load. With several `urls`, its requests go to each in turn."""

    def __init__(self, *urls):
        self._urls = list(urls)
        page = requests.get(urls[0], timeout=PATIENCE_SECONDS).text
        config = re.search(r'id="_dash-config" type="application/json">(.*?)</script>', page)[1]
        self._token = {"endId": json.loads(config)["end_id"]}

    def post(self, content, **query):
        self._urls.append(self._urls.pop(0))
        url = f"{self._urls[0]}_dash-update-component"
        return requests.post(
            url, json=content, params=self._token | query, timeout=PATIENCE_SECONDS
        )

    def ask(self, channel, **body):
        return reply_in(self.post(callback_body(channel, body)).json(), channel)

    def start(self, channel, **body):
        """The response that holds a job's handles, or its refusal."""
        return self.post(callback_body(channel, body))

    def poll(self, channel, started):
        handles = {name: started.json()[name] for name in ("cacheKey", "job")}
        return self.post(callback_body(channel, None), **handles)

    def finish(self, channel, started):
        """The job's reply, or None if it ended without one."""

        def ended():
            response = self.poll(channel, started)
            assert response.ok, response.text
            if response.status_code == 204 or response.json().get("response") == {}:
                return [None]
            return "response" in response.json() and [reply_in(response.json(), channel)]

        return wait_for(ended)[0]

    def cancel(self, channel, started):
        button = f"{channel}-cancel"
        content = {
            "output": f"{button}.id",
            "outputs": {"id": button, "property": "id"},
            "inputs": [{"id": button, "property": "n_clicks", "value": 1}],
            "changedPropIds": [f"{button}.n_clicks"],
        }
        assert self.post(content, cancelJob=started.json()["job"]).ok
