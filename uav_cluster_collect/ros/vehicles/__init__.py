"""The aircraft that the UAV node can fly, each behind `mission.uav.vehicle.Vehicle`."""
