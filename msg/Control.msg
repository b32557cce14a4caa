# One transmission over one hop, of anything but data.

uint8 BEAT=0          # The sender is alive
uint8 ASK=1           # Calls for a BEAT
uint8 ORDERS=2        # For the receiver, and for heads beyond it
uint8 REPORTS=3       # On their way to the ground station
uint8 GOT_ORDERS=4
uint8 GOT_REPORTS=5

uint8 kind
uint16 number         # Of ORDERS or REPORTS, which the receipt repeats
string sender         # An address, as in Packet
string receiver
Order[] orders
Report[] reports
