-- Zonotopes alone: the sets that the method adds, subtracts and samples.

local br = require "backreach"

-- A zonotope is a centre plus its generators, each times a number from -1 to 1.
-- Three generators in the plane make a hexagon.
local set = br.zonotope{center = {0, 0}, generators = {{1, 0}, {0, 1}, {1, 1}}}
local noise = br.zonotope{center = {0, 0}, generators = {{0.4, 0}, {0, 0.4}}}

-- The sum is everywhere that noise can take a point of the set.
local grown = set:plus(noise)
-- The difference is where to aim, so as to be in the set whatever the noise adds.
-- Every step of a backward reachable set begins with it.
local shrunk = set:minus(noise)

print(string.format("the set has %d corners and area %.2f", #set:vertices(), set:volume()))
print(string.format("with noise added %.2f; with noise taken off %.2f", grown:volume(), shrunk:volume()))

-- Check it: no point of the difference leaves the set, even at the noise's corners.
local points, escaped = shrunk:sample(200), 0
for _, p in ipairs(points) do
  for _, w in ipairs(noise:vertices()) do
    if not set:contains{p[1] + w[1], p[2] + w[2]} then escaped = escaped + 1 end
  end
end
print(escaped .. " points were pushed out of the set")

br.show{title = "Zonotopes", ["set plus noise"] = grown, set = set, ["set minus noise"] = shrunk, points}
