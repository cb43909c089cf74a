local rounds = 200
local size = 2000
local floor = math.floor

local seed = 1
local function random(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local function merge(a, b)
  if not a then return b end
  if not b then return a end
  if a.head <= b.head then return {head = a.head, tail = merge(a.tail, b)} end
  return {head = b.head, tail = merge(a, b.tail)}
end

local function drop(items, count)
  for _ = 1, count do items = items.tail end
  return items
end

local function sort(items, count)
  if count == 1 then return {head = items.head} end
  local half = floor(count / 2)
  return merge(sort(items, half), sort(drop(items, half), count - half))
end

local checksum = 0
for _ = 1, rounds do
  local items
  for _ = 1, size do items = {head = random(1000000), tail = items} end
  items = sort(items, size)
  while items do
    checksum = (checksum * 31 + items.head) % 1000000007
    items = items.tail
  end
end
print(checksum)
