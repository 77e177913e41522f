"""The Celery application: `celery --app netout_ui.server.worker worker`."""

from netout_core.simulation import kernel

from ..application import create_app, job_manager
from .settings import SettingsError, read_settings

_settings = read_settings()
if not _settings.redis_url:
    raise SettingsError("A worker needs NETOUT_REDIS_URL.")
_jobs = job_manager(_settings)
create_app(_settings, jobs=_jobs)
kernel.load_if_compiled()  # here, so that the pool's processes start with it
celery = _jobs.handle
