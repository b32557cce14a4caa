"""Plan and fly UAV tours that collect data from clusters of ground robots."""

from pkgutil import extend_path

# The generated `msg` subpackage is installed apart from this source folder.
__path__ = extend_path(__path__, __name__)
