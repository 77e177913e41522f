#!/bin/sh
# Installs what the tests need beyond Python packages: a Chromium and a Redis server.
set -eu
python=$1

has() { command -v "$1" >/dev/null 2>&1; }
has_browser() {
    [ -n "${NETOUT_CHROMIUM:-}" ] || has chromium-headless-shell || has chromium || has chromium-browser
}

if has_browser && has redis-server; then
    exit 0
fi

if has apt-get; then
    as_root=$([ "$(id -u)" = 0 ] || echo sudo)
    install="$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends"
    $as_root apt-get update -qq
    has redis-server || $install redis-server
    # Debian has this package. Where it is missing, Playwright's own build follows below.
    has_browser || $install chromium-headless-shell fonts-dejavu-core || true
elif has brew; then
    has redis-server || brew install redis
fi

has_browser || "$python" -m playwright install --with-deps --only-shell chromium
has redis-server || { echo "The tests need redis-server on PATH. Install Redis." >&2; exit 1; }
