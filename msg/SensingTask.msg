# A cluster head asks one member robot for one reading. It asks again until the reading arrives.

string reading_id            # The id that the answer must carry
string head_id
string member_id
uint32 round                 # The collection round, from 1
geometry_msgs/Vector3 offset # [m] Where to sense, east and north of the head
float64 size_bits            # [bit] This reading's share of the head's data_bits
