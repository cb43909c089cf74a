local rounds = 400000
local char, sub, floor = string.char, string.sub, math.floor
local A = string.byte("a")

local function spell(number)
  local word = ""
  while number > 0 do
    word = char(A + number % 5) .. word
    number = floor(number / 5)
  end
  return word
end

local function reverse(word)
  local result = ""
  for i = 1, #word do result = sub(word, i, i) .. result end
  return result
end

local function occurrences(part, text)
  local count, last = 0, #part - 1
  for i = 1, #text - last do
    if sub(text, i, i + last) == part then count = count + 1 end
  end
  return count
end

local palindromes, matches, greatest = 0, 0, ""
for round = 1, rounds do
  local word = spell(round)
  local reversed = reverse(word)
  if word == reversed then palindromes = palindromes + 1 end
  if reversed > greatest then greatest = reversed end
  matches = matches + occurrences("bad", word .. reversed)
end
print(string.format("%d %d %s", palindromes, matches, greatest))
