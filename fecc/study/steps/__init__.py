"""The steps of a study, from files to files. Snakemake's rules and `run_study` both call them.

Each has a module of its own, since a rule is repeated whenever any code that its step imports has changed.
"""
