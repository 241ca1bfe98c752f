"""The CEC competition suites, as their organisers' programs compute them.

Published results come from those programs, so where a technical report says something else the
program is followed. Comments that start with "Quirk" mark those places.
"""
