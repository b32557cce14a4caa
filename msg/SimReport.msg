# The built-in simulator's meters, since it started.

std_msgs/Header header

uint32 readings_taken         # By all member robots
uint32 rounds_sensed          # The last round for which every member has taken its reading

float64 head_energy_j         # [J] First sends along routes: the figure that a plan predicts
float64 retry_energy_j        # [J] Repeats of those sends
float64 member_energy_j       # [J] Members' hops to their heads
float64 handover_energy_j     # [J] Heads to the UAV, and the UAV to the fusion center
uint32 control_packets        # All but data: receipts, polls, orders, reports and signs of life

float64 flown_m               # [m] Horizontal
float64 uav_energy_j          # [J] Drained in all flights; NaN for a UAV that has only a range
bool landed_home              # The UAV stands at the fusion center
