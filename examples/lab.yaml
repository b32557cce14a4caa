# Three robots in a yard. Each one's odometry starts where it was switched on, which `offset` gives.
version: 1
fusion_center: {x: 0, y: 0}
heads:
  - {id: ch1, pose: {topic: /robot1/odom, type: Odometry, offset: {x: 6, y: 2}}}
  - {id: ch2, pose: {topic: /robot2/odom, type: Odometry, offset: {x: 3, y: 6}}}
  - {id: ch3, pose: {topic: /robot3/odom, type: Odometry, offset: {x: 12, y: 3}}}
uav: {range_m: 24, reserve: 0.1, speed_mps: 2, altitude_m: 2}
members_per_head: 0  # The heads ask nobody for readings; sensors send them when they have some.
