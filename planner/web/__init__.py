"""The web app. Pages only read; whatever they change, they change through the REST API."""
