local function ack(m, n)
  if m == 0 then return n + 1 end
  if n == 0 then return ack(m - 1, 1) end
  return ack(m - 1, ack(m, n - 1))
end

local total = 0
for round = 0, 7 do
  total = total + ack(3, 9) + ack(2, round)
end
print(total)
