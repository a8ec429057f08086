-- One state, one input: watch the sets widen as they run backward from the target.

local br = require "backreach"

-- A bead on a wire. Each step moves it by the push.
local bead = br.system{
  states = {"x"},
  inputs = {"push"},
  step = function(s, u)
    return {x = s.x + u.push}
  end,
  draw = function(g, s)
    g.line(-10, 0, 10, 0, {color = "grey", width = 0.15})
    g.line(-1, 0, 1, 0, {color = "green", width = 0.5})
    g.circle(s.x, 0, 0.7)
  end,
}

local task = br.task{
  name = "A bead on a wire",
  system = bead,
  domain = {x = {-10, 10}},
  limits = {push = {-1, 1}},
  disturbance = {x = 0.25},
  start = {x = -3},
  target = {x = {-1, 1}},
  steps = 8,
}

local net = br.solve(task)

-- The push can win 1 a step and the disturbance can take back 0.25, so each set
-- may reach up to 0.75 farther than the next.
for k = task.steps, 0, -1 do
  local center, half = net.sets.path:state(k).x, net.sets:volume(k) / 2
  print(string.format("step %d: from %5.2f to %5.2f", k, center - half, center + half))
end
br.show(net)
