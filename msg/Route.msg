# Where one cluster head sends its data.

std_msgs/Header header   # When it was planned
uint64 plan_id           # The Tour that it belongs to
uint32 round             # The collection round, from 1; a new one makes the head task its members

string head_id
string[] hops            # The hops after this head, sink last: a visited head or "fusion_center".
                         # Empty if the UAV visits this head, or it is unserved
bool unserved            # No visit and no path: it keeps its data
string[] sources         # The other heads whose routes end at this one
