"""The dashboard: `python app.py` starts it, and `app:server` is the WSGI application."""

if __name__ == "__main__":
    from components.launch import main

    main()
elif __name__ != "__mp_main__":  # as which each job's process runs this file again
    from components.application import create_server

    server = create_server()
