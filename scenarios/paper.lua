-- The paper's experiments, repeated with its own methods and with the defaults.
--
-- Published figures are from Xu, Serry, Liu and Sivaranjani, "Learning Neural
-- Network Safe Tracking Controllers from Backward Reachable Sets", and from the
-- authors' data. The paths here are our own, with their numbers of steps.

local br = require "backreach"
local pi = math.pi

local car = br.system{
  states = {"x", "y", "heading"}, inputs = {"speed", "turn"}, dt = 0.05, method = "euler",
  flow = function(s, u)
    return {x = u.speed * math.cos(s.heading), y = u.speed * math.sin(s.heading), heading = u.turn}
  end,
}
local tripled = br.disturbance.uniform{scale = 3}

local cases = {
  {name = "lower-left", start = {x = 1, y = 1, heading = 0}, steps = 67, volume = 0.0203},
  {name = "upper-left", start = {x = 0.5, y = 4.5, heading = pi/4}, steps = 73, volume = 0.0425},
  {name = "lower-right", start = {x = 4, y = 0.5, heading = -pi/4}, steps = 86, volume = 0.0064},
}

local function row(...) print((string.format("  %-34s %-12s %-18s %s", ...):gsub(" +$", ""))) end
local function heading(title)
  print("\n" .. title)
  row("", "published", "paper's methods", "defaults")
end
local function short(x) return string.format("%.3g", x) end

-- Prints a figure for both of a case's controllers.
local function both(label, published, case, figure)
  row(label, published, figure(case.paper), figure(case.default))
end

heading("1. Three starts: 1000 rollouts, delta 0.001, disturbance x3")
for _, case in ipairs(cases) do
  local path = br.plan(br.task{
    name = "The paper's experiments, " .. case.name,
    system = car, start = case.start, steps = case.steps,
    domain = {x = {0, 5}, y = {0, 5}, heading = {-pi/2, pi/2}},
    limits = {speed = {-8, 8}, turn = {-5, 5}},
    disturbance = {x = 0.001, y = 0.001, heading = 0.005},
    obstacles = {{x = {1.5, 3}, y = {1, 2}}, {x = {1.5, 2.5}, y = {3.5, 5}}, {x = {3.5, 4.5}, y = {2, 3.5}}},
    target = {x = {3.5, 5}, y = {4.5, 5}, heading = {-pi/5, pi/5}},
  })
  case.default = br.train(br.reach(path))
  case.paper = br.train(br.reach(path, {method = "stepwise"}), {recipe = "paper"})
  both(case.name .. ": first set's volume", case.volume, case, function(net) return short(net.sets:volume(0)) end)
  both("  quantile, at rank", "0, 1000", case, function(net)
    local verdict = br.verify(net, {disturbance = tripled})
    return short(verdict.quantile) .. ", " .. verdict.rank
  end)
  both("  proof", "none", case, function(net) return br.prove(net).status end)
end

heading("2. The upper-left first set, enlarged")
for _, percent in ipairs{10, 20, 30, 50} do
  local verdicts = {}
  for _, net in ipairs{cases[2].paper, cases[2].default} do
    verdicts[net] = br.verify(net, {disturbance = tripled, enlarge = percent / 100})
  end
  -- The paper names 50%, but gives no result for it.
  local published = percent < 50 and "0" or "not given"
  both("by " .. percent .. "%: quantile", published, cases[2], function(net) return short(verdicts[net].quantile) end)
  both("  failures from a safe start", published, cases[2], function(net) return verdicts[net].failures end)
  both("  starts unsafe to begin with", published, cases[2], function(net) return verdicts[net].unsafe_starts end)
end

local function outcome(controller, from)
  local run = br.rollout(controller, {from = from, disturbance = tripled, seed = 1})
  return run.infeasible and "infeasible" or run.failure and "fails" or "succeeds"
end

heading("3. From (1, 0.8, 0), beside the lower-left start")
local aside = {x = 1, y = 0.8, heading = 0}
both("in the first set", "no", cases[1], function(net) return net.sets:contains(0, aside) and "yes" or "no" end)
both("optimisation-based controller", "infeasible", cases[1], function(net) return outcome(br.controller.optimal(net.sets), aside) end)
both("network", "succeeds", cases[1], function(net) return outcome(net, aside) end)

-- Our sets differ from the authors', so look along the same line for the edge of ours.
both("nearest y where only it succeeds", "0.8", cases[1], function(net)
  local optimal = br.controller.optimal(net.sets)
  for centimetres = 99, 1, -1 do
    local from = {x = 1, y = centimetres / 100, heading = 0}
    if not net.sets:contains(0, from) and outcome(optimal, from) == "infeasible" and outcome(net, from) == "succeeds" then
      return short(from.y)
    end
  end
  return "none"
end)

print("\nThe summary and the window show the lower-right case, by the paper's methods.\n")
br.show(cases[3].paper)
