"""The interview in a browser: a server, and pages that need no scripts and no network."""
