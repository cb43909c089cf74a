local size, seed = 100, 7

local function grid()
  local rows = {}
  for i = 1, size + 2 do
    local row = {}
    for j = 1, size + 2 do row[j] = 0 end
    rows[i] = row
  end
  return rows
end

local function step(old, new)
  for i = 2, size + 1 do
    local above, row, below, next_row = old[i - 1], old[i], old[i + 1], new[i]
    for j = 2, size + 1 do
      local around = above[j - 1] + above[j] + above[j + 1] + row[j - 1] + row[j + 1]
                   + below[j - 1] + below[j] + below[j + 1]
      next_row[j] = (around == 3 or around == 2 and row[j] == 1) and 1 or 0
    end
  end
end

local a, b, alive = grid(), grid(), 0
for i = 2, size + 1 do
  for j = 2, size + 1 do
    seed = seed * 16807 % 2147483647
    a[i][j] = seed % 3 == 0 and 1 or 0
  end
end
for _ = 1, 1200 do
  step(a, b)
  step(b, a)
end
for i = 2, size + 1 do
  for j = 2, size + 1 do alive = alive + a[i][j] end
end
print(alive)
