# The flight that the planner chose: from the UAV's position, over each waypoint, to home.

std_msgs/Header header            # When it was planned; the frame is "map" (ENU)
uint64 plan_id                    # Greater in every newer plan; the routes carry the same one
uint32 round                      # The collection round that it is for, from 1

string[] head_ids                 # The visited heads, in flight order
geometry_msgs/Point[] waypoints   # [m] One above each of head_ids, at flight altitude
geometry_msgs/Point home          # [m] Above the fusion center, at flight altitude
float64[] hold_s                  # [s] The least time to hover at each waypoint
Detour[] detours                  # One for the leg to each waypoint, and one for the leg home
float64 length_m                  # [m] Horizontal, the way home included
float64 uav_energy_j              # [J] From take-off to landing; NaN for a UAV that has only a range
string[] unserved                 # The heads that are not visited and have no route

float64 head_energy_j             # [J] What all skipped heads spend on forwarding in one round
float64 lower_bound               # [J] No plan costs the heads less than this
float64 gap                       # 1 - lower_bound / head_energy_j: the most that a better plan saves
bool optimal                      # True only with a proof that no plan costs them less
