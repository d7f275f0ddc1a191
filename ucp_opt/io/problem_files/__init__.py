"""Problem files, read into a definition and written from one."""
