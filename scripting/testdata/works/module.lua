local path = fix.path()
same(path.steps, 4)
same(path:state(0).x, 2)
same(path:state(4).x, 6)
same(path:input(3).u, 1)
same(tostring(path), "path: 4 steps from x = 2, y = 2 to x = 6, y = 2")
same("a " .. path.task.system, "a system: states x, y; inputs u, v; dt 0.1")

local sets = br.reach(path)
same(sets.steps, 4)
same(sets.method, "joint")
same(sets.path:state(2).x, 4) -- a given path is never refined
assert(sets.covers_start and sets.cover == 1)
same(sets:volume(0), sets:at(0):volume())
assert(sets:contains(0, {x = 2, y = 2}) and not sets:contains(0, {x = 9, y = 9}))

local net = br.train(sets)
same(net.sets, sets)
assert(net.epochs >= 0 and net.proof == nil)
near(net:input(0, path:state(0)).u, 1)
local verdict, proof = br.verify(net), br.prove(net)
assert(verdict.certified)
same(table.concat({verdict.quantile, verdict.rank, verdict.rollouts, verdict.failures}, " "), "0 1000 1000 0")
assert(proof.status == "proved" and proof.step == nil and proof.counterexample == nil)
assert(net.verdict == verdict and net.proof == proof)

local run = br.rollout(net, {from = {x = 2.1, y = 2}, disturbance = br.disturbance.none()})
assert(run.safe and run.reached and run.steps == 4 and run.failure == nil)
near(run:state(1).x, 2.1 + run:input(0).u)
assert(not br.verify(net, {disturbance = br.disturbance.uniform{scale = 1000}}).certified)
---
-- Untrained networks are refuted, with a point that can be replayed.
local net = br.train(br.reach(fix.path(), {method = "stepwise"}), {recipe = "paper", epochs = 1})
local proof = br.prove(net)
same(proof.status, "refuted")
local k, x = proof.step, proof.counterexample
local landed = net.sets.path.task.system:step(x, net:input(k, x))
assert(net.sets:contains(k, x))
assert(not net.sets:contains(k + 1, {x = landed.x + proof.disturbance.x, y = landed.y + proof.disturbance.y}))
---
local net
for wall = 4, 4.2, 0.1 do
  net = br.solve(br.task(fix.task{obstacles = {{x = {3, 4}, y = {wall, 10}}}}), {from = net})
  assert(net.proof.status == "proved" and net.verdict.certified)
  assert(not net.sets.path.task:safe(0, {x = 3.5, y = wall}) and net.sets.path.task:safe(0, {x = 3.5, y = wall - 0.01}))
end
---
local task = br.task(fix.task{radius = 0.5, steps = 20, obstacles = {
  {center = {y = 8, x = 2}, radius = 1},
  {vertices = {{7, 7}, {9, 7}, {x = 8, y = 9}}},
  {x = {4, 5}, y = {5, 6}, name = "van", move = function(t, k) near(t, k / 10); return {x = t} end},
}})
assert(not task:safe(0, {x = 2, y = 6.6}) and task:safe(0, {x = 2, y = 6.4}))
assert(not task:safe(0, {x = 8, y = 6.6}) and task:safe(0, {x = 8, y = 6.4}))
assert(not task:safe(0, {x = 4, y = 5}) and task:safe(20, {x = 4, y = 5}) and not task:safe(20, {x = 7, y = 5}))
---
-- A heading of 179 degrees is 2 from -179.
local spinner = {states = {"heading"}, inputs = {"turn"}, step = function(s, u) return {heading = s.heading + u.turn} end}
local task = br.task{
  system = br.system(spinner), periodic = {heading = 360}, domain = {}, limits = {turn = {-20, 20}},
  start = {heading = -179}, target = {heading = {170, 190}},
}
local control = br.controller.linear(br.reach(br.path(task, {{turn = 0}})))
near(control:input(0, {heading = 179}).turn, control:input(0, {heading = -181}).turn)
assert(control.sets:contains(0, {heading = 179}) and task:reached{heading = -175})
spinner.periodic = {"heading"}
assert(br.task{
  system = br.system(spinner), domain = {}, limits = {turn = {-1, 1}}, start = {heading = 0}, target = {heading = {1, 2}},
}:reached{heading = 1.5 + 2 * math.pi})
---
local sets = fix.sets()
local own = br.controller.custom(sets, function(k, s)
  local on = sets.path:state(k)
  return {u = 1 + on.x - s.x, v = on.y - s.y}
end, {name = "own"})
local open = br.controller.open_loop(sets)
local verdicts = br.compare{br.controller.optimal(sets), br.controller.lqr(sets), own, blind = open, rollouts = 100, delta = 0.1, quiet = true}
same(verdicts[1].failures, 0)
same(verdicts[3].failures, br.verify(own, {rollouts = 100, delta = 0.1}).failures)
assert(verdicts.blind.failures > verdicts[3].failures and own.name == "own")
local input, why = br.controller.optimal(sets):input(3, {x = 0, y = 9})
assert(input == nil and why:find("infeasible"))
assert(br.rollout(br.controller.optimal(sets), {from = {x = 0.1, y = 9.9}}).infeasible)
---
local open, d = br.controller.open_loop(fix.sets()), br.disturbance
local function drift(model, seed) return br.rollout(open, {disturbance = model, seed = seed}):state(4).y - 2 end
same(drift(d.none()), 0)
near(drift(d.constant{y = -0.1}), -0.4)
near(drift(d.constant{scale = 2}), 0.08)
near(math.abs(drift(d.gusts{y = 0.1, chance = 1, length = 4})), 0.4)
near(drift(d.custom(function(k, s) return {y = k} end)), 6)
same(drift(d.gaussian{x = 1}), 0)
assert(drift(d.gaussian{y = 1}) ~= 0 and math.abs(drift(d.uniform())) < 0.04)
assert(drift(d.uniform()) ~= drift(d.uniform()) and drift(d.uniform(), 5) == drift(d.uniform(), 5))
local few = {rollouts = 20, delta = 0.1}
for model, outside in pairs{[d.corners()] = 0, [d.adversary()] = 0, [d.corners{scale = 2}] = 20, [d.adversary{scale = 2}] = 20} do
  few.disturbance = model
  same(br.verify(open, few).outside_box, outside)
end
-- Both random and math.random are the rollout's own stream.
local handed = d.custom(function(k, s, random) return {y = random()} end)
local global = d.custom(function() return {y = math.random()} end)
assert(drift(handed, 1) == drift(global, 1) and drift(handed, 1) ~= drift(handed, 2))
---
-- Rollouts of a Lua function run in order, so that it may keep a memory.
local expected, rollouts = 0, 0
br.verify(br.controller.custom(fix.sets(), function(k)
  same(k, expected)
  expected, rollouts = (k + 1) % 4, rollouts + (k == 0 and 1 or 0)
  return {u = 1, v = 0}
end))
same(rollouts, 1000)
---
local hexagon = br.zonotope{center = {0, 0}, generators = {{1, 0}, {0, 1}, {1, 1}}}
same(#hexagon:vertices(), 6)
near(hexagon:volume(), 12)
near(hexagon:scale(2):volume(), 48)
assert(hexagon:contains{2, 2} and not hexagon:contains{2, -2})
same(#hexagon:plus(hexagon).generators, 6)
same(#br.zonotope{center = {0, 0, 5}, generators = {{1, 1, 0}}}:project(1, 2):vertices(), 2)
local function box(r) return br.zonotope{center = {0, 0}, generators = {{r, 0}, {0, r}}} end
near(box(1):minus(box(0.999)):volume(), 4e-6)
local inner = 0
for _, p in ipairs(br.zonotope{center = {0}, generators = {{1}, {1}}}:sample(2000)) do
  inner = inner + (math.abs(p[1]) < 1 and 1 or 0)
end
near(inner, 1000, 100)
---
local scores = {}
for i = 1, 149 do scores[i] = 150 - i end
same(table.concat({br.quantile(scores, 0.18)}, " "), "123 123")
---
local net = fix.net{draw = function(g, s) g:circle(s.x, s.y, 1) end}
br.save(net, "results/my net é.json")
local loaded = br.load("results/my net é.json")
same(loaded.proof, nil)
same(br.prove(loaded).status, "proved")
same(loaded:input(1, {x = 3.2, y = 2.1}).v, net:input(1, {x = 3.2, y = 2.1}).v)
same(br.solve(loaded.sets.path.task).proof.status, "proved")
---
same(br.task(fix.task{steps = 2.3 / 0.1}).steps, 23)
---
-- A heading of 179 degrees is 2 from one of -179. With every state periodic, no domain is needed.
local dial = br.system{states = {"a"}, inputs = {"u"}, periodic = {a = 360}, step = function(s, u) return {a = s.a + u.u} end}
local net = br.solve(br.task{system = dial, limits = {u = {-5, 5}}, start = {a = -179}, target = {a = {-190, -170}}, steps = 3})
same(net.proof.status, "proved")
assert(net.sets:contains(0, {a = 179}))
near(net:input(0, {a = 179}).u, net:input(0, {a = -181}).u, 1e-9)
