"""One HTML file that runs the report's own Python in a browser, on Pyodide."""
