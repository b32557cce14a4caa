# One measurement, on its way from a member robot to the fusion center.

string id                       # Up to 200 bytes. Copies have the same id, member, stamp and payload
string head_id                  # The cluster that it comes from; the head fills it in
string member_id                # The robot that took it
uint32 round                    # The collection round that asked for it; 0 if none did
builtin_interfaces/Time stamp   # When it was taken
geometry_msgs/Point position    # [m] Where it was taken, in "map"
float64 size_bits               # [bit] The size that the radio is metered by, apart from payload
uint8[] payload                 # Carried unchanged; up to 32,768 bytes
