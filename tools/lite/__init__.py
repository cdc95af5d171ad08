"""JupyterLite with the course in it: the part of the site that runs in the reader's browser."""
