# A scenario for uav-collect. Try: uav-collect plan THIS_FILE
version: 1
origin: {lat: 46.78, lon: -117.08, alt: 790}

# Where the UAV starts and lands. x and y are metres east and north.
fusion_center: {lat: 46.779821101, lon: -117.079908484}

# A head may also have data_bits (1 by default), and required: true.
heads:
  - {id: "007", lat: 46.780361502, lon: -117.079254289, data_bits: 4000000, required: true}
  - {id: "NO", lat: 46.7812, lon: -117.0791}
  - {id: "rover, süd", lat: 46.779370409, lon: -117.080955788, pose: {topic: "/rover/fix", type: "NavSatFix"}}
  - {id: "tb2", lat: 46.779282061, lon: -117.078597724, pose: {topic: "", type: "Odometry", offset: {x: 4, y: 1, z: 0.5, yaw_deg: 90}}}

# Either range_m, in which only level flight counts, or a battery:
# uav: {battery_wh: 90, reserve: 0.2, cruise_power_w: 180, hover_power_w: 200, hover_s: 10}
# uav: {preset: x500, hover_s: 10}  # or mavic3, quad4s
uav: {speed_mps: 5, altitude_m: 25, battery_wh: 74, reserve: 0.3, cruise_power_w: 247, hover_power_w: 247, climb_power_w: 300, climb_mps: 2, descent_mps: 1, hover_s: 3, link_bps: 10000000}

# The paper's radio pays c_ch * d^2 joules a bit. The usual physical one is:
# radio: {model: first_order, max_range_m: 250}
radio: {model: "first_order", send_j_per_bit: 6.0e-08, free_space_j_per_bit_m2: 2.0e-11, multipath_j_per_bit_m4: 2.0e-15, crossover_m: 90, receive_j_per_bit: 4.0e-08, max_range_m: 200}
wind: {speed_mps: 2, from_deg: 45}
keep_out:
  - [{lat: 46.779461683, lon: -117.079121972}, {lat: 46.779461863, lon: -117.078859979}, {lat: 46.779821827, lon: -117.078860504}]
keep_out_margin_m: 3
keep_in:
  - [{lat: 46.778019421, lon: -117.082525681}, {lat: 46.778023956, lon: -117.07597603}, {lat: 46.782523507, lon: -117.07598236}, {lat: 46.782518971, lon: -117.082532556}]
uav_pose: {topic: "/uav/amcl", type: "PoseWithCovarianceStamped"}

# Also, if you need them:
# wind: {speed_mps: 4, from_deg: 270}
# keep_out: [[{x: 10, y: 10}, {x: 40, y: 10}, {x: 40, y: 30}]]
# geofence: fence.plan  # from QGroundControl
# origin: {lat: 46.78, lon: -117.08}  # where x = y = 0 lies, to export a field in metres
members_per_head: 2
