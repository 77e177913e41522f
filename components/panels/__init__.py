"""One panel a module: its layout, beside the handlers that answer its requests."""
