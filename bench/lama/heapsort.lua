local function sift(a, root, size)
  local child, moved = 2 * root, a[root]
  while child <= size do
    if child < size and a[child] < a[child + 1] then child = child + 1 end
    if moved >= a[child] then break end
    a[root] = a[child]
    root = child
    child = 2 * root
  end
  a[root] = moved
end

local function sort(a)
  for i = math.floor(#a / 2), 1, -1 do sift(a, i, #a) end
  for i = #a, 2, -1 do
    a[1], a[i] = a[i], a[1]
    sift(a, 1, i - 1)
  end
end

local numbers, seed, sum = {}, 42, 0
for _ = 1, 12 do
  for i = 1, 100000 do
    seed = seed * 16807 % 2147483647
    numbers[i] = seed
  end
  sort(numbers)
  sum = (sum + numbers[1] + numbers[50001]) % 1000000007
end
print(sum)
