# The page, a worker for long jobs, and Redis between them. Put NETOUT_SECRET_KEY in a .env file.
x-netout: &netout
  build: .
  restart: unless-stopped
  init: true
  depends_on: [redis]
  # NETOUT_LESSONS_DIR names a folder on this machine, such as ./lessons.
  volumes: ["${NETOUT_LESSONS_DIR:-no-lessons}:/lessons:ro"]
  environment:
    NETOUT_REDIS_URL: redis://redis:6379/0
    NETOUT_SECRET_KEY: ${NETOUT_SECRET_KEY:?set it to a long random text}
    NETOUT_PASSWORD: ${NETOUT_PASSWORD:-}
    NETOUT_URL_PREFIX: ${NETOUT_URL_PREFIX:-}
    NETOUT_LESSONS_DIR: /lessons
    NETOUT_WORKERS: ${NETOUT_WORKERS:-}
    NETOUT_MAX_REQUEST_MB: ${NETOUT_MAX_REQUEST_MB:-}
    NETOUT_MAX_LIVE_WORK: ${NETOUT_MAX_LIVE_WORK:-}
    NETOUT_MAX_LIVE_SECONDS: ${NETOUT_MAX_LIVE_SECONDS:-}
    NETOUT_MAX_JOBS: ${NETOUT_MAX_JOBS:-4}
    NETOUT_MAX_JOB_SECONDS: ${NETOUT_MAX_JOB_SECONDS:-}
    NETOUT_JOB_WAIT_SECONDS: ${NETOUT_JOB_WAIT_SECONDS:-}

services:
  web:
    <<: *netout
    ports: ["8050:8050"]

  worker:
    <<: *netout
    command: celery --app netout_ui.server.worker worker --concurrency ${NETOUT_MAX_JOBS:-4} --loglevel INFO
    healthcheck:
      disable: true

  # Not published: only the other two services reach it. It holds nothing worth keeping.
  redis:
    image: redis:7-alpine
    restart: unless-stopped
    command: ["redis-server", "--save", ""]

volumes:
  no-lessons:
