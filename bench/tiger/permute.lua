local rounds = 16
local size = 9

local items = {}
local count, checksum = 0, 0

local function swap(i, j)
  items[i], items[j] = items[j], items[i]
end

local function permute(n)
  if n == 0 then
    count = count + 1
    checksum = checksum + items[1]
  else
    for i = 1, n do
      swap(i, n)
      permute(n - 1)
      swap(i, n)
    end
  end
end

for round = 1, rounds do
  for i = 1, size do items[i] = i - 1 + round end
  permute(size)
end
print(string.format("%d %d", count, checksum))
