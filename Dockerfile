# Any image with glibc, a shell and Python 3.11 to 3.15, as python3 with its venv module.
ARG BASE=python:3.11-slim

FROM ${BASE} AS build
# A folder of wheels in the build context. With one, nothing is downloaded.
ARG WHEELS=""
WORKDIR /source
COPY . .
RUN if [ -n "$WHEELS" ]; then export PIP_NO_INDEX=1 PIP_FIND_LINKS="/source/$WHEELS"; fi \
    && python3 -m venv /opt/netout \
    && /opt/netout/bin/pip install --no-cache-dir -r requirements.txt . \
    && NETOUT_PORTABLE_KERNEL=1 /opt/netout/bin/python -P -m netout_core.simulation.kernel

FROM ${BASE}
# Not every base has useradd, and Celery warns of a user that has no name.
RUN echo "netout:x:10001:10001::/home/netout:/bin/false" >> /etc/passwd \
    && echo "netout:x:10001:" >> /etc/group \
    && mkdir -p /home/netout && chown 10001:10001 /home/netout
COPY --from=build /opt/netout /opt/netout
ENV PATH=/opt/netout/bin:$PATH NETOUT_HOST=0.0.0.0 NETOUT_PORT=8050 OPENBLAS_NUM_THREADS=1 \
    NETOUT_PORTABLE_KERNEL=1
USER 10001
WORKDIR /home/netout
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD ["python3", "-c", "import http.client, os; port = os.environ['NETOUT_PORT']; c = http.client.HTTPConnection('127.0.0.1', int(port) if port.isdigit() else 8050, timeout=4); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
CMD ["gunicorn", "--config", "python:netout_ui.server.gunicorn_config"]
