# What a cluster head says of itself. It is also the receipt for its order.

string head_id
uint64 serial                  # Of its last Order from the ground; 0 if it has had none
uint32 boots                   # How often its node has started
uint32 count                   # Of its reports since then
uint16 hops                    # How many this report has made

uint64 plan_id                 # Of its route in force; 0 if it has none
uint32 round                   # The last that it has sensed for
string next_hop                # Where its data goes now, which may be a spare
float64 x_m                    # [m] In "map"; NaN if it has no pose of its own
float64 y_m
float64 backlog_bits           # [bit] All that it holds
float64 energy_j               # [J] What it has left; NaN if that is unknown
float32 drain_ratio            # Of what its battery has lost to what its own count says; 1 if unknown
string[] answering             # The neighbours that it hears
string[] unanswered            # Those that it has asked in vain
