-- Small problems for the test scripts. Each function takes fields to change.
local br = require "backreach"
local fixtures = {}

local function with(defaults, changes)
  for key, value in pairs(changes or {}) do
    if value == false then value = nil end
    defaults[key] = value
  end
  return defaults
end

function fixtures.system(changes)
  return with({
    states = {"x", "y"}, inputs = {"u", "v"},
    step = function(s, u) return {x = s.x + u.u, y = s.y + u.v} end,
  }, changes)
end

function fixtures.task(changes)
  return with({
    system = br.system(fixtures.system()),
    domain = {x = {0, 10}, y = {0, 10}}, limits = {u = {-2, 2}, v = {-2, 2}},
    disturbance = {x = 0.01, y = 0.01},
    start = {x = 2, y = 2}, target = {x = {5, 7}, y = {1, 3}},
  }, changes)
end

-- Four steps to the right.
function fixtures.inputs()
  return {{u = 1, v = 0}, {u = 1, v = 0}, {u = 1, v = 0}, {u = 1, v = 0}}
end

function fixtures.path(changes) return br.path(br.task(fixtures.task(changes)), fixtures.inputs()) end
function fixtures.sets(changes) return br.reach(fixtures.path(changes)) end
function fixtures.net(changes) return br.train(fixtures.sets(changes)) end

-- Traces x' = f(s, u).
function fixtures.trace(f)
  return br.system(fixtures.system{step = function(s, u) return {x = f(s, u), y = s.y} end})
end

function fixtures.near(got, want, tolerance)
  if not (math.abs(got - want) <= (tolerance or 1e-12)) then error("got " .. got .. ", want " .. want, 2) end
end

function fixtures.same(got, want)
  if got ~= want then error("got " .. tostring(got) .. ", want " .. tostring(want), 2) end
end

return fixtures
