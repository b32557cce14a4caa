# Who is within the ground station's own radio range, in a simulation.

string[] addresses   # Head ids, and Packet.UAV
