"""Flight logs: where an aircraft was, and the power that it drew."""
