"""Settings from NETOUT_* environment variables. docs/deployment.md has the table."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Self

from pydantic import (
    BaseModel,
    ConfigDict,
    DirectoryPath,
    Field,
    ValidationError,
    field_validator,
    model_validator,
)


class SettingsError(SystemExit):
    """Ends the process with the message and no traceback, under any server."""


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True)

    host: str = "127.0.0.1"
    port: int = Field(8050, ge=0, le=65535)
    workers: int = Field(2, ge=1)
    url_prefix: str = Field("/", pattern=r"^[\w./~-]*$")
    password: str | None = Field(None, repr=False)
    secret_key: str | None = Field(None, repr=False)
    redis_url: str | None = Field(None, pattern=r"^rediss?://", repr=False)
    job_dir: Path | None = None
    lessons_dir: DirectoryPath | None = None
    max_request_mb: int = Field(16, ge=1)
    max_live_work: int = Field(10_000_000, ge=1)
    max_live_seconds: float = Field(10, gt=0)
    max_jobs: int = Field(4, ge=1)
    max_job_seconds: float = Field(300, gt=0)
    job_wait_seconds: int = Field(15, ge=1)

    @field_validator("url_prefix")
    @classmethod
    def _between_slashes(cls, prefix: str) -> str:
        return f"/{prefix.strip('/')}/".replace("//", "/")

    @model_validator(mode="after")
    def _machines_share_a_secret(self) -> Self:
        if self.redis_url and not self.secret_key:
            raise ValueError("NETOUT_REDIS_URL needs NETOUT_SECRET_KEY, the same on every machine")
        return self

    @property
    def max_request_bytes(self) -> int:
        return self.max_request_mb * 2**20


def read_settings(environment: Mapping[str, str] = os.environ) -> Settings:
    given = {name: environment.get(f"NETOUT_{name.upper()}") for name in Settings.model_fields}
    given["secret_key"] = given["secret_key"] or environment.get("DASH_SECRET_KEY")
    if "://" in (given["port"] or ""):
        del given["port"]  # Kubernetes' address of a service named netout, and no setting of ours
    try:
        return Settings.model_validate({name: value for name, value in given.items() if value})
    except ValidationError as failure:
        faults = (
            "".join(f"NETOUT_{str(name).upper()}: " for name in error["loc"]) + error["msg"]
            for error in failure.errors()
        )
        raise SettingsError("\n".join(faults)) from None
