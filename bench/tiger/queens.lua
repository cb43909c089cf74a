local rounds = 10

local function solve(size)
  local free_columns, free_rising, free_falling = {}, {}, {}
  for i = 1, size do free_columns[i] = true end
  for i = 1, 2 * size do free_rising[i], free_falling[i] = true, true end

  local function is_free(row, column)
    return free_columns[column] and free_rising[row + column] and free_falling[row - column + size]
  end

  local function set_free(row, column, free)
    free_columns[column] = free
    free_rising[row + column] = free
    free_falling[row - column + size] = free
  end

  local function place(row)
    if row > size then return 1 end
    local solutions = 0
    for column = 1, size do
      if is_free(row, column) then
        set_free(row, column, false)
        solutions = solutions + place(row + 1)
        set_free(row, column, true)
      end
    end
    return solutions
  end

  return place(1)
end

local total = 0
for _ = 1, rounds do total = total + solve(11) end
print(total)
