# A cluster head's answer to a Reading. Send the same Reading again until one says STORED or INVALID.
# Where two sensors may use the same id, go by Answer, which tells their readings apart.

uint8 STORED=0    # It is on the head's disk, and will reach the fusion center
uint8 FULL=1      # There is no room now; keep it, and try again later
uint8 INVALID=2   # It will never be taken

string reading_id
uint8 verdict
string text       # The cause, unless it is stored
