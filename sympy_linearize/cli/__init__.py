"""The command line: reading equations as people type them, and reporting on them."""
