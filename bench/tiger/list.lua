local rounds = 14

local function make_list(length)
  if length == 0 then return nil end
  return {value = length, next = make_list(length - 1)}
end

local function length(list)
  if not list then return 0 end
  return 1 + length(list.next)
end

local function is_shorter(x, y)
  while x and y do x, y = x.next, y.next end
  return y ~= nil
end

local function tail(x, y, z)
  if is_shorter(y, x) then
    return tail(tail(x.next, y, z), tail(y.next, z, x), tail(z.next, x, y))
  end
  return z
end

local total = 0
for _ = 1, rounds do
  total = total + length(tail(make_list(21), make_list(14), make_list(7)))
end
print(total)
