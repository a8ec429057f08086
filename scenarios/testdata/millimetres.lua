-- The paper's car in millimetres and degrees.
local br = require "backreach"

br.solve(br.task{
  system = br.system{
    states = {"x", "y", "heading"}, inputs = {"speed", "turn"}, dt = 0.05, method = "euler",
    flow = function(s, u)
      local angle = math.rad(s.heading)
      return {x = u.speed * math.cos(angle), y = u.speed * math.sin(angle), heading = u.turn}
    end,
  },
  domain = {x = {0, 5000}, y = {0, 5000}, heading = {-90, 90}},
  limits = {speed = {-8000, 8000}, turn = {-math.deg(5), math.deg(5)}},
  disturbance = {x = 1, y = 1, heading = math.deg(0.005)},
  obstacles = {{x = {1500, 3000}, y = {1000, 2000}}, {x = {1500, 2500}, y = {3500, 5000}}, {x = {3500, 4500}, y = {2000, 3500}}},
  start = {x = 1000, y = 1000, heading = 0},
  target = {x = {3500, 5000}, y = {4500, 5000}, heading = {-36, 36}},
})
