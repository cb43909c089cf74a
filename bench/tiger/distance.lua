local rounds = 25
local size = 1000

local seed = 1
local function random(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local function sequence()
  local items = {}
  for i = 1, size do items[i] = random(4) end
  return items
end

local function distance(a, b)
  local above, row = {}, {}
  for j = 0, size do above[j + 1] = j end
  for i = 1, size do
    local item = a[i]
    row[1] = i
    for j = 1, size do
      local best, deleted, inserted = above[j], above[j + 1] + 1, row[j] + 1
      if item ~= b[j] then best = best + 1 end
      if deleted < best then best = deleted end
      if inserted < best then best = inserted end
      row[j + 1] = best
    end
    above, row = row, above
  end
  return above[size + 1]
end

local total = 0
for _ = 1, rounds do total = total + distance(sequence(), sequence()) end
print(total)
