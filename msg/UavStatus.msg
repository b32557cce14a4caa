# What the UAV is doing. Published on every change.

uint8 READY=0        # On the ground, waiting for this round's tour
uint8 TAKING_OFF=1
uint8 FLYING=2       # On its way to head_id
uint8 COLLECTING=3   # Above head_id
uint8 RETURNING=4
uint8 LANDING=5
uint8 UNLOADING=6    # Handing its readings to the fusion center
uint8 CHARGING=7
uint8 FINISHED=8     # On the ground, with every round flown
uint8 SUSPENDED=9    # In the air, and no longer commanded by this node, for the given reason

std_msgs/Header header
uint8 phase
uint32 round             # The collection round, from 1
uint64 plan_id           # The Tour that it flies; 0 until it has had one in this round
string head_id           # Empty unless FLYING or COLLECTING
string[] collected       # The heads that have handed over in this round
uint32 readings_aboard
uint64 newest_plan_id    # Of all that it has heard, so that a new planner can count on from there
bool paused
string reason            # Why it has turned home early in this round, if it has
float64 hold_until_s     # [s] On the node's clock: it stays above head_id at least until then
