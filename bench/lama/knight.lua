local function tours(width, height, start_x, start_y)
  local seen = {}
  for i = 0, width * height - 1 do seen[i] = false end
  local dx, dy = {1, 2, 2, 1, -1, -2, -2, -1}, {2, 1, -1, -2, -2, -1, 1, 2}

  local function from(x, y, left)
    if left == 0 then return 1 end
    local found = 0
    seen[y * width + x] = true
    for move = 1, 8 do
      local u, v = x + dx[move], y + dy[move]
      if u >= 0 and u < width and v >= 0 and v < height and not seen[v * width + u] then
        found = found + from(u, v, left - 1)
      end
    end
    seen[y * width + x] = false
    return found
  end

  return from(start_x, start_y, width * height - 1)
end

local total = 0
for x = 0, 2 do total = total + tours(5, 5, x, 0) end
print(total)
