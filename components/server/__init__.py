"""Settings, guards and background jobs: what a deployment needs around the page."""
