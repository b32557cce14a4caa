version: 1
fusion_center: {x: 0, y: 0}
heads:
  - {id: "ch1", x: -8, y: 5}
  - {id: "ch2", x: 2, y: 2}
  - {id: "ch3", x: 6, y: 10}
  - {id: "ch4", x: -2, y: -3}
  - {id: "ch5", x: -5, y: -5}
uav: {range_m: 15, speed_mps: 2, altitude_m: 3, climb_mps: 2.5, descent_mps: 1.5, hover_s: 0}
radio: {model: "paper", c_ch: 1}
members_per_head: 3
