local br = require "backreach"

local car = br.system{
  states = {"x", "y", "heading"},
  inputs = {"speed", "turn"},
  dt = 0.1,
  method = "euler",
  flow = function(s, u)
    return {x = u.speed * math.cos(s.heading), y = u.speed * math.sin(s.heading), heading = u.turn}
  end,
}

br.show(br.solve(br.task{
  name = "One wall",
  system = car,
  domain = {x = {0, 5}, y = {0, 3}, heading = {-1.5, 1.5}},
  limits = {speed = {-4, 4}, turn = {-3, 3}},
  disturbance = {x = 0.001, y = 0.001, heading = 0.005},
  obstacles = {{x = {2, 3}, y = {0, 1}}},
  start = {x = 0.8, y = 1.8, heading = 0},
  target = {x = {4, 4.8}, y = {1.2, 2.4}},
  steps = 20,
}))
