# What the ground station knows of one cluster head, however it got there.

uint8 UNKNOWN=0   # It is being asked
uint8 ANSWERS=1   # The ground station hears it, or hears a chain of heads that does
uint8 AWAY=2      # No chain of hops is known to reach it; the UAV brings its orders
uint8 SILENT=3    # It has been asked in vain

std_msgs/Header header
string head_id
uint8 state
float64 heard_ago_s            # [s] Since the last word from the head itself; infinite if none came
uint16 hops                    # That its last report made; 0 if there is none
bool by_uav                    # The UAV carried that report
bool has_route                 # It has acknowledged the plan in force

# From its last report.
uint64 plan_id                 # Of its route in force; 0 if it has none
uint32 round                   # The last that it has sensed for
string next_hop                # Where its data goes; empty if it waits for the UAV
geometry_msgs/Point position   # [m] In "map"; NaN if it has no pose of its own
float64 backlog_bits           # [bit] All that it holds; NaN with no report
float64 energy_j               # [J] What it has left; NaN if that is unknown
float32 drain_ratio            # Of what its battery has lost to what its own count says; 1 if unknown
string[] answering             # The neighbours that it hears
string[] unanswered            # Those that it has no link with, though they should be in range
