local function char(c)
  return function(s, i, k) return s[i] == c and k(i + 1) end
end

local function alt(a, b)
  return function(s, i, k) return a(s, i, k) or b(s, i, k) end
end

local function seq(a, b)
  return function(s, i, k) return a(s, i, function(j) return b(s, j, k) end) end
end

local function star(a)
  local function again(s, i, k) return a(s, i, function(j) return again(s, j, k) end) or k(i) end
  return again
end

local A, B = string.byte("ab", 1, 2)
local text = {string.byte("abbabaabbbaababbabaaabbabbbaabababbaabab", 1, -1)}
local either = alt(char(A), char(B))
local pattern = seq(seq(seq(seq(seq(star(either), char(A)), either), either), char(B)), char(B))
local seed, matches = 5, 0
for _ = 1, 60000 do
  seed = seed * 16807 % 2147483647
  text[seed % #text + 1] = A + math.floor(seed / 64) % 2
  if pattern(text, 1, function(i) return i == #text + 1 end) then matches = matches + 1 end
end
print(matches)
