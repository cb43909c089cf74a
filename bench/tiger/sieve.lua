local rounds = 100
local size = 200000

local function count_primes(limit)
  local is_prime = {}
  for i = 1, limit do is_prime[i] = true end
  local count = 0
  for i = 2, limit do
    if is_prime[i] then
      count = count + 1
      for multiple = i + i, limit, i do is_prime[multiple] = false end
    end
  end
  return count
end

local total = 0
for round = 1, rounds do total = total + count_primes(size + round) end
print(total)
