# What the planner is doing. Published on every change.

uint8 WAITING=0   # For the inputs that text names
uint8 SOLVING=1
uint8 PLANNED=2
uint8 NO_PLAN=3   # For the reason in text; it tries again when its inputs change

std_msgs/Header header
uint8 state
string text       # For people
