-- The paper's car: the whole method, from a path to a proof.
--
-- After Xu, Serry, Liu and Sivaranjani, "Learning Neural Network Safe Tracking
-- Controllers from Backward Reachable Sets", on the map of their figures.

local br = require "backreach"
local pi, sin, cos = math.pi, math.sin, math.cos

local car = br.system{
  states = {"x", "y", "heading"},
  inputs = {"speed", "turn"},
  dt = 0.05,
  method = "euler",
  flow = function(s, u)
    return {x = u.speed * cos(s.heading), y = u.speed * sin(s.heading), heading = u.turn}
  end,
}

local task = br.task{
  name = "The paper's car, lower-left",
  system = car,
  domain = {x = {0, 5}, y = {0, 5}, heading = {-pi/2, pi/2}},
  limits = {speed = {-8, 8}, turn = {-5, 5}},
  disturbance = {x = 0.001, y = 0.001, heading = 0.005}, -- added after each step
  obstacles = {
    {x = {1.5, 3}, y = {1, 2}},
    {x = {1.5, 2.5}, y = {3.5, 5}},
    {x = {3.5, 4.5}, y = {2, 3.5}},
  },
  start = {x = 1, y = 1, heading = 0},
  target = {x = {3.5, 5}, y = {4.5, 5}, heading = {-pi/5, pi/5}},
}

local path = br.plan(task)  -- one way to the target, without disturbance
local sets = br.reach(path) -- around each step, states from which it can still be done
local net = br.train(sets)  -- for each step, a network that steers its set into the next

-- The paper's certificate is statistical, at three times the disturbance.
br.verify(net, {disturbance = br.disturbance.uniform{scale = 3}})
-- The proof covers every start in the first set and every disturbance in the box.
br.prove(net)
br.show(net)
