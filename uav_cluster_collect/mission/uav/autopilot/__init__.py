"""Flying PX4 or ArduCopter: modes, setpoints, streams, parameters, and where its origin lies."""
