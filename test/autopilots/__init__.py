"""Stand-ins for PX4, ArduCopter and MAVROS, each with the defaults that it ships with.

They follow the sources that docs/deployment.md names. Only airfield.py knows the package.
"""
