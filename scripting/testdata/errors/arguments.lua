br.system(fix.system{state = {"x"}}) --! unknown field "state" ... did you mean "states"
---
br.system(fix.system{states = "x"}) --! states: got the string "x", want a list of names
---
br.system(fix.system{inputs = {"x"}}) --! "x" is used twice
---
br.system(fix.system{inputs = {}}) --! inputs is empty
---
br.system(fix.system{flow = print}) --! exactly one of flow and step
---
br.system(fix.system{step = false, flow = print}) --! dt is missing
---
br.system(fix.system{step = false, flow = print, dt = 1, method = "rk45"}) --! "rk45" ... did you mean "rk4" ... rk4, euler
---
br.system(fix.system{dt = -1}) --! dt is -1, want a positive number
---
br.system(fix.system{dt = "0.1"}) --! dt: got the string "0.1", want a number
---
br.system(fix.system{periodic = {"z"}}) --! "z" ... the states are x, y
---
br.system(fix.system{view = {"x", "time"}}) --! put "time" first
---
br:system(fix.system()) --! called with a colon
---
br.slove(1) --! no br.slove ... did you mean "solve"
---
local model = br.disturbance.unifrom --! did you mean "uniform"
---
br.task(fix.task{obstacle = {}}) --! unknown field "obstacle" ... did you mean "obstacles"
---
br.task(fix.task{domain = {x = {5, 0}, y = {0, 5}}}) --! domain.x is {5, 0} ... write {0, 5}
---
br.task(fix.task{domain = {x = {0, 0/0}, y = {0, 5}}}) --! domain.x is {0, NaN}
---
br.task(fix.task{domain = {x = {0, math.huge}, y = {0, 5}}}) --! domain ... finite range
---
br.task(fix.task{domain = {x = {0, 10}}}) --! domain is missing the state "y"
---
br.task(fix.task{domain = {x = {0, 1, 5}, y = {0, 5}}}) --! domain.x: got a list of 3
---
br.task(fix.task{limits = {u = 2, v = {-1, 1}}}) --! limits.u: got the number 2, want a range
---
br.task(fix.task{start = {x = 0/0, y = 1}}) --! start.x is NaN
---
br.task(fix.task{start = false}) --! start is missing
---
br.task(fix.task{start = {x = 11, y = 1}}) --! start has x = 11, outside the domain's x = {0, 10}
---
br.task(fix.task{obstacles = {{x = {1, 3}}}}) --! start (x = 2, y = 2) touches obstacle 1 ... move the start
---
br.task(fix.task{target = {x = {11, 12}}}) --! target has x = {11, 12}, outside the domain's x = {0, 10}
---
br.task(fix.task{disturbance = {x = -1}}) --! disturbance.x is -1
---
br.task(fix.task{disturbance = {x = {-1, 1}}}) --! want a half-width
---
br.task(fix.task{obstacles = {x = {8, 9}}}) --! obstacles has the field "x", want a list ... own braces
---
br.task(fix.task{obstacles = {{x = {8, 9}}, nil, {y = {8, 9}}}}) --! obstacles has no item 2
---
br.task(fix.task{obstacles = {{x = {8, 9}}, {X = {8, 9}}}}) --! obstacles[2] has the unknown field "X" ... did you mean "x"
---
br.task(fix.task{obstacles = {{x = 8, y = 8, radius = 1}}}) --! obstacles[1].center is missing ... center = {x = 2, y = 3}
---
br.task(fix.task{obstacles = {{center = {x = 8}, radius = 1}}}) --! has 1 coordinate
---
br.task(fix.task{obstacles = {{vertices = {{5, 5}, {9, 5}, {6, 6}, {5, 9}}}}}) --! obstacle 1 ... convex
---
br.task(fix.task{obstacles = {{x = {8, 9},
  move = function(t) return {x = 1 / (t - 0.5)} end}}}) --! move(0.5): the result.x is math.huge
---
br.task(fix.task{steps = 2.5}) --! steps is 2.5, want a whole number
---
br.task(fix.task{steps = 1e9}) --! steps is 1000000000, over the limit of 10000 ... --max-steps
---
br.task(fix.task{periodic = {"x"}, system = fix.trace(function(s, u) return 0.3 * s.x + u.u end)}) --! marked periodic
---
br.plan(fix.task()) --! got a table, want a task ... br.task
---
br.plan(br.task(fix.task{steps = 6, obstacles = {{x = {3.5, 3.501}}}})) --! br.plan ... no path ... obstacle 1
---
br.path(br.task(fix.task()), {{u = 9, v = 0}}) --! step 0: u = 9 is outside its limits
---
br.path(br.task(fix.task()), {{u = 1}}) --! inputs[1] is missing the input "v"
---
br.path(br.task(fix.task()), "fixture.lua") --! no such file ... did you mean "fixtures.lua"
---
br.reach(br.task(fix.task())) --! got a task, want a path ... br.plan
---
br.reach(fix.path(), "joint") --! want a table ... {method = ...}
---
br.reach(fix.path(), {method = "stepwize"}) --! did you mean "stepwise"
---
br.reach(fix.path{disturbance = {x = 3}}, {method = "stepwise"}) --! br.reach: step 3 ... empty
---
fix.path():state(5) --! the step is 5, want 0 to 4 ... count from 0
---
fix.path():input(4) --! want 0 to 3
---
fix.path().state(0) --! called with a dot ... path:state(...)
---
print(fix.path()[1]) --! path:state(0)
---
print(fix.path().step) --! a path has no field "step" ... did you mean
---
fix.path().steps = 3 --! cannot be changed
---
br.train(fix.sets(), {recipe = "fast"}) --! the choices are certified, paper
---
br.prove(br.controller.lqr(fix.sets())) --! LQR controller, want a trained network
---
br.verify(br.controller.linear(fix.sets()), {rollouts = 18, delta = 0.05}) --! 19 are needed
---
br.verify(br.controller.linear(fix.sets()), {delta = 0}) --! delta is 0
---
br.verify(br.controller.linear(fix.sets()), {disturbance = br.disturbance.uniform}) --! got a function, want a disturbance model
---
br.verify(br.controller.linear(fix.sets()), {disturbance = br.disturbance.constant{z = 1}}) --! unknown field "z"
---
br.disturbance.gaussian{scale = 2, x = 1} --! both a scale and other sizes
---
br.disturbance.uniform{scale = -1} --! scale is -1
---
br.verify(br.controller.custom(fix.sets(), function(k, s)
  return {u = s.z, v = 0} --! no state "z"
end))
---
br.rollout(br.controller.custom(fix.sets(), function() return {u = 1} end)) --! missing the input "v"
---
local loop
loop = br.controller.custom(fix.sets(), function(k, s) return (loop:input(k, s)) end) --! nested too deeply
br.rollout(loop)
---
br.verify(br.controller.linear(fix.sets()), {disturbance = br.disturbance.custom(function()
  error("my storm") --! my storm
end)})
---
br.compare{rollouts = 10} --! holds no controller
---
br.quantile({1, 2, "3"}, 0.5) --! scores[3]: got the string "3"
---
local function box(r) return br.zonotope{center = {0, 0}, generators = {{r, 0}, {0, r}}} end
box(1):minus(box(2)) --! empty
---
br.zonotope{center = {0, 0}, generators = {{1, 0, 0}}} --! generators[1] has 3 numbers, but the zonotope has 2 dimensions
---
br.show("net") --! want something to show
---
br.show() --! nothing to show
---
br.export(fix.path(), "notes.txt") --! writes only result and figure files ... .svg
---
br.save(fix.net(), "scenario.lua") --! writes only result and figure files ... .json
---
br.export(fix.path(), ".vscode/figure.svg") --! no hidden files
---
br.load("fixtures.lua") --! br.load: fixtures.lua
---
br.task{
  system = br.system(fix.system()),
  goal = {}, --! unknown field "goal" ... did you mean "target"
}
---
br.task(fix.task{
  obstacles = {
    {x = {8, 9}},
    {x = {8, 9},
     y = {9, 8}}, --! obstacles[2].y is {9, 8}
  },
})
---
br.task(fix.task{
  obstacles = {
    {x = {8, 9}},
    {name = "the star", vertices = {{5, 5}, {9, 5}, {6, 6}, {5, 9}}}, --! the star ... is not convex
  },
})
---
br.task(fix.task{
  steps = 5,
  start = {x = 11, y = 1}, --! start has x = 11
})
---
local walls = {
  {x = {9, 8}}, --! obstacles[1].x is {9, 8}
}
br.task(fix.task{obstacles = walls})
---
local walls = {
  {x = {8, 9}},
}
walls[1].x = {9, 8}
br.task(fix.task{obstacles = walls}) --! obstacles[1].x is {9, 8}
---
br.system{
  states = {"x"}, inputs = {"u"},
  dt = 0,1, --! without a name ... decimals with a point
}
---
br.task(fix.task{obstacles = {{name = "wall"}}}) --! has no shape
---
br.task(fix.task{disturbance = br.disturbance.uniform{}}) --! got a disturbance model ... goes to br.verify
---
br.task(fix.task{limits = {u = {min = -1, max = 1}, v = {-1, 1}}}) --! want a range ... {low, high}
---
br.task(fix.task()):solve() --! write br.solve(...)
---
fix.net(){x = 2, y = 2} --! a controller is not a function ... net:input(k, state)
---
fix.net():input{x = 2, y = 2} --! pass the step first
---
br.controller.custom(fix.sets(), function(s) return {u = -s.x, v = 0} end) --! the step comes first ... function(k, s)
---
br.verify(fix.net(), {disturbance = br.disturbance.custom(function() end)}) --! return {}
---
br.export(fix.net(), "many.csv", {rollouts = 1e5}) --! want 1 to 10000 ... export fewer
---
br.export(fix.net(), "wide.png", {width = 1e5}) --! width
---
for _ in ipairs(fix.path()) do end --! ipairs needs a table ... for k = 0, path.steps
