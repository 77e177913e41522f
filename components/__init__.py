"""The dashboard. Installed as `netout_ui`; nothing in it is public."""
