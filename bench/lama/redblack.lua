local function node(red, left, key, right) return {red = red, left = left, key = key, right = right} end

local function rotated(a, x, b, y, c, z, d) return node(true, node(false, a, x, b), y, node(false, c, z, d)) end

local function balance(l, k, r)
  if l and l.red then
    local ll, lr = l.left, l.right
    if ll and ll.red then return rotated(ll.left, ll.key, ll.right, l.key, lr, k, r) end
    if lr and lr.red then return rotated(ll, l.key, lr.left, lr.key, lr.right, k, r) end
  end
  if r and r.red then
    local rl, rr = r.left, r.right
    if rl and rl.red then return rotated(l, k, rl.left, rl.key, rl.right, r.key, rr) end
    if rr and rr.red then return rotated(l, k, rl, r.key, rr.left, rr.key, rr.right) end
  end
  return node(false, l, k, r)
end

local function into(t, key)
  if not t then return node(true, false, key, false) end
  local l, k, r = t.left, t.key, t.right
  if key == k then return t end
  if key < k then l = into(l, key) else r = into(r, key) end
  if t.red then return node(true, l, k, r) end
  return balance(l, k, r)
end

local function insert(tree, key)
  local t = into(tree, key)
  return t.red and node(false, t.left, t.key, t.right) or t
end

local function count(t)
  return t and count(t.left) + 1 + count(t.right) or 0
end

local seed, total = 1, 0
for _ = 1, 6 do
  local tree = false
  for _ = 1, 30000 do
    seed = seed * 16807 % 2147483647
    tree = insert(tree, seed % 100000)
  end
  total = total + count(tree)
end
print(total)
