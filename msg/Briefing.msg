# What the UAV needs beside a Tour, for when it is out of the ground station's range.

uint64 plan_id
Order[] orders       # For the visited heads, and for those whose routes end at one
string[] essential   # The visits that no radio path can replace, the last to give up first
string[] stand_off   # The heads whose stop is not overhead
float64[] places_m   # [m] In "map": x and then y of each of those, for the UAV to go nearer
uint32 flight        # Which of the round's flights the Tour is, from 1
uint32 later_flights # How many more the plan has
