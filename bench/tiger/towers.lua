local rounds = 140
local height = 16

local piles = {false, false, false}
local moves = 0

local function push(disk, pile)
  local top = piles[pile]
  if top and disk.size >= top.size then error("a disk on a smaller one") end
  disk.below = top
  piles[pile] = disk
end

local function pop(pile)
  local top = piles[pile]
  piles[pile] = top.below
  top.below = false
  return top
end

local function move(disks, source, target)
  if disks == 1 then
    push(pop(source), target)
    moves = moves + 1
  else
    local spare = 6 - source - target
    move(disks - 1, source, spare)
    move(1, source, target)
    move(disks - 1, spare, target)
  end
end

for _ = 1, rounds do
  piles[2] = false
  for size = height, 1, -1 do push({size = size, below = false}, 1) end
  move(height, 1, 2)
end
print(moves)
