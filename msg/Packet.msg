# One transmission over one hop.

uint8 DATA=0   # Carries parcels. With none, it asks which of its receipts the receiver can give
uint8 ACK=1    # Carries receipts for them
uint8 POLL=2   # The UAV is overhead, and asks for all that the head holds
uint8 DONE=3   # The head has handed over all of this round's data

string UAV="<uav>"                      # The addresses that are not head ids
string FUSION_CENTER="fusion_center"

uint8 kind
string sender
string receiver
uint32 round         # In POLL and DONE: the collection round. An ACK repeats that of its DATA
Parcel[] parcels
Receipt[] receipts
