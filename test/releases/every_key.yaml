# Uses the scenario keys that the bundled fields do not. Add each new key here.
version: 1
origin: {lat: 46.78, lon: -117.08, alt: 790}
crs: EPSG:26911
fusion_center: {x: 493900, y: 5180700, elevation_m: 790}
rally_points: [{lat: 46.7805, lon: -117.0795, alt: 20}]
members_per_head: 2
head_defaults: {accuracy: 0.9, battery_j: 20000, idle_j: 0.5, harvest_j: 0.2}
heads:
  - {id: "007", x: 493950, y: 5180760, data_bits: 4e6, required: true, accuracy: 0.5}
  - {id: NO, lat: 46.7812, lon: -117.0791, elevation_m: 802, collect_radius_m: 15}
  - {id: "rover, süd", pose: {topic: /rover/fix, type: NavSatFix, accept_unset_status: true},
     x: 493820, y: 5180650}
  - {id: tb2, x: 494000, y: 5180640, pose: {type: Odometry, offset: {x: 4, y: 1, z: 0.5, yaw_deg: 90}}}
uav: {preset: x500, reserve: 0.3, altitude_m: 25, climb_power_w: 300, climb_mps: 2, descent_mps: 1,
      hover_s: 3, link_bps: 1e7, accel_mps2: 2, settle_s: 0.5, takeoff_s: 3, landing_s: 9, flights: 2}
uav_pose: {topic: /uav/amcl, type: PoseWithCovarianceStamped}
radio: {model: first_order, max_range_m: 200, receive_j_per_bit: 4e-8, send_j_per_bit: 6e-8,
        free_space_j_per_bit_m2: 2e-11, multipath_j_per_bit_m4: 2e-15, crossover_m: 90,
        delivery: [[50, 1], [250, 0.6]]}
wind: {speed_mps: 2, from_deg: 45, margin_mps: 1}
keep_out:
  - [{x: 493960, y: 5180660}, {x: 493980, y: 5180660}, {x: 493980, y: 5180700}]
keep_in:
  - [{x: 493700, y: 5180500}, {x: 494200, y: 5180500}, {x: 494200, y: 5181000}, {x: 493700, y: 5181000}]
keep_out_margin_m: 3
