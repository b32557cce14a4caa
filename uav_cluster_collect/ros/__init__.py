"""What the nodes share: the base class, QoS and conversions."""
