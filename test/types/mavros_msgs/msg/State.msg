# The fields of MAVROS 2.12's type of this name, for the stand-in autopilot.
std_msgs/Header header
bool connected
bool armed
bool guided
bool manual_input
string mode
uint8 system_status
