# What one cluster head is to do. It travels from neighbour to neighbour, or rides the UAV.

string head_id
uint64 serial       # Greater in every newer order from the ground; 0 in one that the UAV brings

uint64 plan_id      # The Tour that it belongs to; 0 if it brings no route, and only asks for a Report
uint32 round        # The collection round, from 1
string next_hop     # For its data. Empty if the UAV visits this head, or it is unserved
string[] spares     # To send to while next_hop does not answer, best first
string[] sources    # The other heads whose routes end at this one
float32 handover_m  # [m] How far off the UAV will stop, if it visits this head

string uplink       # The neighbour that this order comes through, and that reports go to
string[] children   # The heads whose uplink it is, and whose silence it reports
float32 timeout_s   # [s] A neighbour is silent after so long; 0 is never
uint8 tries         # and after so many questions with no answer
