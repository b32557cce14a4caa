version: 1
fusion_center: {x: 0, y: 0}
heads:
  - {id: "ch1", x: 6, y: -7}
  - {id: "ch2", x: -5, y: 3}
  - {id: "ch3", x: 2, y: 4}
  - {id: "ch4", x: -4, y: 7}
  - {id: "ch5", x: -2, y: 2}
  - {id: "ch6", x: 2, y: -7}
  - {id: "ch7", x: -1, y: -2}
  - {id: "ch8", x: 4, y: -8}
  - {id: "ch9", x: -1, y: 5}
  - {id: "ch10", x: 7, y: -6}
uav: {range_m: 30, speed_mps: 2, altitude_m: 3, climb_mps: 2.5, descent_mps: 1.5, hover_s: 0}
radio: {model: "paper", c_ch: 1}
members_per_head: 3
