local rounds = 5

local function fib(n)
  if n < 2 then return n end
  return fib(n - 1) + fib(n - 2)
end

local total = 0
for round = 1, rounds do total = total + fib(30 + round) end
print(total)
