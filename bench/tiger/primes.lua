local rounds = 1500000

local function is_prime(n)
  local divisor = 2
  while divisor * divisor <= n do
    if n % divisor == 0 then return false end
    divisor = divisor + 1
  end
  return true
end

local count = 0
for n = 2, rounds do
  if is_prime(n) then count = count + 1 end
end
print(count)
