# A cluster head's answer to a Reading, with enough of that reading for its sensor to know it by.
# Send the same Reading again until its answer says STORED or INVALID.

uint8 STORED=0    # It is on the head's disk, and will reach the fusion center
uint8 FULL=1      # There is no room now; keep it, and try again later
uint8 INVALID=2   # It will never be taken

string reading_id
string member_id
builtin_interfaces/Time stamp   # The reading's
uint32 payload_crc32            # As zlib.crc32 gives it
uint8 verdict
string text                     # The cause, unless it is stored
