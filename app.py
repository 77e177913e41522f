"""The dashboard: `python app.py` starts it, and `app:server` is the WSGI application."""

from components.application import create_server
from components.launch import main

if __name__ == "__main__":
    main()
elif __name__ != "__mp_main__":  # as which each job's process runs this file again
    server = create_server()
