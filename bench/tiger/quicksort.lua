local rounds = 18
local size = 100000

local seed = 1
local function random(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local function sort(items, low, high)
  if low >= high then return end
  local pivot, i, j = items[low], low, high
  while i <= j do
    while items[i] < pivot do i = i + 1 end
    while items[j] > pivot do j = j - 1 end
    if i <= j then
      items[i], items[j] = items[j], items[i]
      i, j = i + 1, j - 1
    end
  end
  sort(items, low, j)
  return sort(items, i, high)
end

local items, checksum = {}, 0
for _ = 1, rounds do
  for i = 1, size do items[i] = random(1000000) end
  sort(items, 1, size)
  for i = 1, size do checksum = (checksum * 31 + items[i]) % 1000000007 end
end
print(checksum)
