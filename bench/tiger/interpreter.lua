local rounds = 500

local PUSH, LOAD, STORE, ADD, SUBTRACT, LESS, JUMP, JUMP_IF_ZERO, HALT = 0, 1, 2, 3, 4, 5, 6, 7, 8
local N, I, A, B, SUM = 1, 2, 3, 4, 5

local program = {
  LOAD, N, STORE, I,                                  -- 1
  LOAD, I, JUMP_IF_ZERO, 67,                          -- 5
  LOAD, N, STORE, A, LOAD, I, STORE, B,               -- 9
  LOAD, A, LOAD, B, LESS, 0, JUMP_IF_ZERO, 33,        -- 17
  LOAD, A, LOAD, B, STORE, A, STORE, B,               -- 25
  LOAD, A, LOAD, B, SUBTRACT, 0, STORE, A,            -- 33
  LOAD, A, PUSH, 1, LESS, 0, JUMP_IF_ZERO, 17,        -- 41
  LOAD, SUM, LOAD, B, ADD, 0, STORE, SUM,             -- 49
  LOAD, I, PUSH, 1, SUBTRACT, 0, STORE, I, JUMP, 5,   -- 57
  LOAD, SUM, HALT, 0,                                 -- 67
}

-- The operations are literals here, since LuaJIT has no <const> and an upvalue costs a load.
local function run(code, argument)
  local variables, stack = {argument, 0, 0, 0, 0}, {}
  local top, counter = 0, 1
  while true do
    local operation, operand = code[counter], code[counter + 1]
    counter = counter + 2
    if operation == 1 then -- LOAD
      top = top + 1
      stack[top] = variables[operand]
    elseif operation == 0 then -- PUSH
      top = top + 1
      stack[top] = operand
    elseif operation == 2 then -- STORE
      variables[operand] = stack[top]
      top = top - 1
    elseif operation == 7 then -- JUMP_IF_ZERO
      if stack[top] == 0 then counter = operand end
      top = top - 1
    elseif operation == 4 then -- SUBTRACT
      top = top - 1
      stack[top] = stack[top] - stack[top + 1]
    elseif operation == 5 then -- LESS
      top = top - 1
      stack[top] = stack[top] < stack[top + 1] and 1 or 0
    elseif operation == 6 then -- JUMP
      counter = operand
    elseif operation == 3 then -- ADD
      top = top - 1
      stack[top] = stack[top] + stack[top + 1]
    else
      return stack[top]
    end
  end
end

local total = 0
for round = 1, rounds do total = total + run(program, round) end
print(total)
