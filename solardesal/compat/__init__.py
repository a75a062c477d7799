"""All that keeps the programs and the files of earlier releases working: old paths, names, defaults and migrations.

Nothing here is ever removed. New code has no need of it.
"""
