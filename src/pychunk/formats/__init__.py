"""A reader or writer for each file format, and the means to recognise one by its content.

A reader counts whatever it skips, drops or repairs. The table of readers is in names.py.

Layer 4.
"""
