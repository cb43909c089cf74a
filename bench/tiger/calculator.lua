local rounds = 600
local byte = string.byte
local ZERO, NINE, X, OPEN, TIMES, PLUS = byte("09x(*+", 1, 6)

local function formula(depth)
  if depth == 0 then return "x" end
  local inner = formula(depth - 1)
  return "(12+" .. inner .. ")*3+(" .. inner .. "+x*405)*x"
end

local function evaluate(text, x)
  local position, current = 0, 0
  local sum

  local function advance()
    position = position + 1
    current = byte(text, position) or 0
  end

  local function number()
    local value = 0
    while current >= ZERO and current <= NINE do
      value = value * 10 + current - ZERO
      advance()
    end
    return value
  end

  local function factor()
    if current == X then
      advance()
      return x
    elseif current == OPEN then
      advance()
      local value = sum()
      advance()
      return value
    end
    return number()
  end

  local function product()
    local value = factor()
    while current == TIMES do
      advance()
      value = value * factor() % 1000003
    end
    return value
  end

  function sum()
    local value = product()
    while current == PLUS do
      advance()
      value = (value + product()) % 1000003
    end
    return value
  end

  advance()
  return sum()
end

local text, total = formula(10), 0
for round = 1, rounds do total = total + evaluate(text, round) end
print(total)
