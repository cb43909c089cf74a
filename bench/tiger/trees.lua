local rounds = 10

local function build(depth)
  if depth == 0 then return {} end
  return {build(depth - 1), build(depth - 1)}
end

local function count(tree)
  local left = tree[1]
  if not left then return 1 end
  return 1 + count(left) + count(tree[2])
end

local long_lived = build(17)
local total = 0
for _ = 1, rounds do
  for _ = 1, 4096 do total = total + count(build(4)) end
  for _ = 1, 64 do total = total + count(build(10)) end
  total = total + count(build(16))
end
print(string.format("%d %d", total, count(long_lived)))
