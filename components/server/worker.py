"""The Celery application: `celery --app netout_ui.server.worker worker`."""

from ..application import create_app, job_manager
from .settings import SettingsError, read_settings

_settings = read_settings()
if not _settings.redis_url:
    raise SettingsError("A worker needs NETOUT_REDIS_URL.")
_jobs = job_manager(_settings)
create_app(_settings, jobs=_jobs)
celery = _jobs.handle
