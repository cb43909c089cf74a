local rounds = 250000

local seed = 1
local function random(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local function height(tree)
  return tree and tree.height or 0
end

local function measure(tree)
  local left, right = height(tree.left), height(tree.right)
  tree.height = 1 + (left > right and left or right)
  return tree
end

local function rotate_left(tree)
  local top = tree.right
  tree.right = top.left
  top.left = measure(tree)
  return measure(top)
end

local function rotate_right(tree)
  local top = tree.left
  tree.left = top.right
  top.right = measure(tree)
  return measure(top)
end

local function balance(tree)
  local left, right = tree.left, tree.right
  local lean = height(left) - height(right)
  if lean > 1 then
    if height(left.left) < height(left.right) then tree.left = rotate_left(left) end
    return rotate_right(tree)
  elseif lean < -1 then
    if height(right.right) < height(right.left) then tree.right = rotate_right(right) end
    return rotate_left(tree)
  end
  return measure(tree)
end

local function insert(tree, key)
  if not tree then return {key = key, height = 1, left = false, right = false} end
  if key < tree.key then
    tree.left = insert(tree.left, key)
  elseif key > tree.key then
    tree.right = insert(tree.right, key)
  end
  return balance(tree)
end

local function contains(tree, key)
  while tree do
    local here = tree.key
    if key == here then return true end
    if key < here then tree = tree.left else tree = tree.right end
  end
  return false
end

local root, found = false, 0
for _ = 1, rounds do
  root = insert(root, random(200000))
  if contains(root, random(200000)) then found = found + 1 end
end
print(string.format("%d %d", found, root.height))
