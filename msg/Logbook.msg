# What the UAV has learnt in one round. The planner reads it when the UAV is in range again.

uint32 round
string[] visited      # Every head that it has hovered over, whether or not that one finished
string[] unanswered   # Of those, the ones that gave no sign of life
string[] approached   # Those that did not answer from their stop,
float64[] radii_m     # [m] and for each, how near the next stop should be
Report[] reports      # Handed to it by heads that no chain of hops reaches
float64 drain_ratio   # Of the true drain to the model's; 1 unless it is surely more
uint32 flights        # How many of the round's have begun
