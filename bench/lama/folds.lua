local function range(from, to)
  if from > to then return nil end
  return {from, range(from + 1, to)}
end

local function map(f, l)
  if not l then return nil end
  return {f(l[1]), map(f, l[2])}
end

local function filter(p, l)
  if not l then return nil end
  if p(l[1]) then return {l[1], filter(p, l[2])} end
  return filter(p, l[2])
end

local function fold(f, sum, l)
  while l do sum, l = f(sum, l[1]), l[2] end
  return sum
end

local function round(k)
  local l = range(1, 1000)
  l = map(function(x) return x * k end, l)
  l = filter(function(x) return x % 3 ~= 1 end, l)
  l = map(function(x) return x + k end, l)
  return fold(function(a, b) return (a + b) % 1000003 end, 0, l)
end

local total = 0
for k = 1, 1500 do total = total + round(k) end
print(string.format("%d", total))
