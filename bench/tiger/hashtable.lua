local rounds = 1500000

local seed = 1
local function random(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local function empty_buckets(capacity)
  local buckets = {}
  for i = 1, capacity do buckets[i] = false end
  return buckets
end

local function slot(map, key)
  return key * 40503 % map.capacity + 1
end

local function link(map, entry)
  local buckets, index = map.buckets, slot(map, entry.key)
  entry.next = buckets[index]
  buckets[index] = entry
end

local function grow(map)
  local old = map.buckets
  map.capacity = 2 * map.capacity + 1
  map.buckets = empty_buckets(map.capacity)
  for i = 1, #old do
    local entry = old[i]
    while entry do
      local following = entry.next
      link(map, entry)
      entry = following
    end
  end
end

local function add(map, key)
  local entry = map.buckets[slot(map, key)]
  while entry and entry.key ~= key do entry = entry.next end
  if entry then
    entry.count = entry.count + 1
  else
    if map.size == map.capacity then grow(map) end
    link(map, {key = key, count = 1, next = false})
    map.size = map.size + 1
  end
end

local function remove(map, key)
  local buckets, index = map.buckets, slot(map, key)
  local entry, previous = buckets[index], nil
  while entry and entry.key ~= key do previous, entry = entry, entry.next end
  if not entry then return 0 end
  if previous then previous.next = entry.next else buckets[index] = entry.next end
  map.size = map.size - 1
  return entry.count
end

local map, removed = {buckets = empty_buckets(7), capacity = 7, size = 0}, 0
for _ = 1, rounds do
  add(map, random(100000))
  removed = removed + remove(map, random(100000))
end
print(string.format("%d %d", map.size, removed))
