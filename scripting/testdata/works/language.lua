near(math.atan(1, -1), 3 * math.pi / 4)
near(math.atan(1), math.pi / 4)
same(math.log(8, 2), 3)
same(math.log(1000, 10), 3)
same(math.huge, 1 / 0)
same(select("#", table.unpack{1, 2, 3}), 3)
same(table.pack(1, nil).n, 2)
same(1e999, math.huge)
same(010, 10)
same(tonumber("1e3"), 1000)
same(tonumber(" 0x1F "), 31)
same(tonumber("1,5"), nil)
same(tonumber("nan"), nil)
same(tonumber("11", 2), 3)
same(tostring(-math.huge), "-inf")
---
-- gopher-lua alone gets each of these wrong.
local a, b = 1, 2
a, b = b, a
same(a .. b, "21")
local function step(x, v) x, v = v, x + v; return x, v end
same(select(2, step(1, 2)), 3)
local t, x = {x = 1}, 7
t.x, x = x, t.x
same(t.x .. x, "71")
local list, i = {1, 2}, 1
i, list[i] = 2, 5
same(table.concat(list), "52")
local p, q, r = 0, 0, 0
p, q, r = step(1, 2)
same(p .. q .. tostring(r), "23nil")
---
-- A caught error leaves closures attached to their variables.
local mass = 1
local function read() return mass end
pcall(error, "x")
pcall(br.plan)
mass = 2
same(read(), 2)
---
local ok, err = pcall(error, {code = 7})
same(err.code, 7)
same(select(2, pcall(error, "plain", 0)), "plain")
same(select(2, xpcall(function(a) error(a, 0) end, string.upper, "loud")), "LOUD")
ok, err = pcall(br.plan)
assert(not ok and err:find("want a task"), err)
---
local count = coroutine.wrap(function(n) for i = 1, n do coroutine.yield(i, -i) end end)
same(count(2), 1)
same(select(2, count()), -2)
local co = coroutine.create(function() error("inside", 0) end)
same(select(2, coroutine.resume(co)), "inside")
same(coroutine.status(co), "dead")
---
same(string.format("%5.2f|%-4d|%s|%g|%x|%%|%q", 1.005, 3, true, 1 / 3, 255, 'a"'), ' 1.00|3   |true|0.333333|ff|%|"a\\""')
same(string.format("%e %.2f", 1, math.huge), "1.000000e+00 inf")
same(("ab"):rep(3, "-"), "ab-ab-ab")
same(("é a"):upper(), "é A")
same(("abc"):byte(), 97)
same(select("#", ("abc"):byte(1, -1)), 3)
same(("abc"):reverse(), "cba")
---
same(("hello world"):find("o w"), 5)
same(("a.b"):find(".", 1, true), 2)
same(("abc"):find("b", -1), nil)
same(select(3, ("k = 12"):find("(%d+)")), "12")
same(("  trim  "):match("^%s*(.-)%s*$"), "trim")
same(("f(a(b)c)d"):match("%b()"), "(a(b)c)")
same(("THE (quick) fox"):match("%f[%l]%a+"), "quick")
same(("say 'hi' now"):match("(['\"])(.-)%1"), "'")
same(("abc"):match("()c"), 3)
same(("x]-y"):match("[]-]+"), "]-")
same(("1.5e3"):match("[^%d.]"), "e")
same(("color"):match("colou?r"), "color")
same(("abc"):gsub("%w", "%0%0"), "aabbcc")
same(("abc"):gsub("", "-"), "-a-b-c-")
same(("a b"):gsub("(%w) (%w)", "%2 %1 %%"), "b a %")
same(("$a $b"):gsub("%$(%w)", {a = 1}), "1 $b")
same(("aaa"):gsub("a", string.upper, 2), "AAa")
same(("aaa"):gsub("^a", "b"), "baa")
local words = {}
for key, value in ("a=1, b=2"):gmatch("(%w)=(%w)") do words[#words + 1] = value .. key end
same(table.concat(words, " "), "1a 2b")
---
local list = {3, 1, 2}
table.sort(list)
table.insert(list, 1, 0)
table.insert(list, 4)
same(table.concat(list), "01234")
table.sort(list, function(a, b) return a > b end)
same(table.concat(list, ",", 2, 3), "3,2")
local long = {}
for i = 1, 200000 do long[i] = "x" end
same(#table.concat(long), 200000)
---
same(load("return 1 + 1")(), 2)
same(load("return x", "chunk", "t", {x = 5})(), 5)
assert(select(2, load("a != b")):find("~="))
same(load("return os.execute")(), nil)
same(getfenv(0), _G)
same(getfenv(ipairs).io.popen, nil)
---
-- Pasted code has no-break spaces: there is one on each side of this equals sign.
local n = 1
same(n, 1)
---
-- Table constructors that gopher-lua alone gets wrong.
same(#{1, key = math.sqrt(4)}, 1)
for _, count in ipairs{49, 50, 51, 100} do
  local items = ("1, "):rep(count)
  same(table.concat(load("return {" .. items .. "unpack{2, 3}}")()), ("1"):rep(count) .. "23")
  same(table.concat(load("return {" .. items .. "key = tostring(2)}")()), ("1"):rep(count))
  same(table.concat(load("return {" .. items .. "unpack{2, 3}, key = 4}")()), ("1"):rep(count) .. "2")
end
