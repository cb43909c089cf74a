local byte, max = string.byte, math.max

local function common(s, t)
  local above, row = {}, {}
  for j = 1, #t + 1 do above[j], row[j] = 0, 0 end
  for i = 1, #s do
    local c = byte(s, i)
    for j = 1, #t do
      row[j + 1] = c == byte(t, j) and above[j] + 1 or max(above[j + 1], row[j])
    end
    above, row = row, above
  end
  return above[#t + 1]
end

local sentence, total = "the quick brown fox jumps over 13 lazy dogs, 42 sleepy cats and 1789 startled hens", 0
for n = 1, 15000 do
  total = total + common(sentence, string.format('[%d, "%s", %d]', n * n, "lazy hens jump over the fox", n * 7919))
end
print(total)
