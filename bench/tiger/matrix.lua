local rounds = 12
local size = 200

local function generate(offset)
  local result = {}
  for i = 1, size do
    local row = {}
    for j = 1, size do row[j] = (i - 1) - 2 * (j - 1) + offset end
    result[i] = row
  end
  return result
end

local function multiply(a, b)
  local product = {}
  for i = 1, size do
    local a_row, row = a[i], {}
    for j = 1, size do
      local sum = 0
      for k = 1, size do sum = sum + a_row[k] * b[k][j] end
      row[j] = sum
    end
    product[i] = row
  end
  return product
end

local total = 0
for round = 1, rounds do
  local product = multiply(generate(round), generate(-round))
  for i = 1, size do
    local row = product[i]
    for j = 1, size do total = total + row[j] end
  end
end
print(string.format("%d", total))
